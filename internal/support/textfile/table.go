package textfile

import (
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

const (
	maxLineBytes  = 2000
	maxTitleLines = 30
	maxFields     = 4_000_000
)

// Table is a table of numbers, as a program or a spreadsheet exports it.
type Table struct {
	Rows   []Row // never empty
	Width  int   // fields in the longest row
	header []string
}

type Row struct {
	Line   int      // counted from 1
	Fields []string // never empty
}

// ReadTable finds the rows of a table below any title and header. It skips empty lines, # comments
// and Markdown fences. Fields may be quoted, and parted by commas, semicolons, tabs or spaces.
func ReadTable(ctx context.Context, text string) (Table, error) {
	var table Table
	number, titles, fields, surelyColumns := 0, 0, 0, false
	for line := range strings.Lines(text) {
		if ctx.Err() != nil {
			return Table{}, ctx.Err()
		}
		if number++; len(line) > maxLineBytes {
			return Table{}, fmt.Errorf("line %d is over the limit of %d bytes", number, maxLineBytes)
		}
		content, isComment := strings.CutPrefix(strings.TrimLeft(line, " "), "#")
		row := Row{Line: number, Fields: splitFields(content)}
		if fields += len(row.Fields); fields > maxFields {
			return Table{}, fmt.Errorf("the table is over the limit of %d fields", maxFields)
		}
		switch {
		case len(row.Fields) == 0 || strings.HasPrefix(line, "```"):
		case len(table.Rows) == 0 && (isComment || !row.IsNumeric()):
			table.header = row.Fields // NumPy writes its header as a comment
			surelyColumns = !isComment && separatorOf(content) == ','
			if titles++; titles > maxTitleLines {
				return Table{}, fmt.Errorf("the first %d lines hold no row of numbers", maxTitleLines)
			}
		case !isComment:
			table.Rows = append(table.Rows, row)
			table.Width = max(table.Width, len(row.Fields))
			surelyColumns = surelyColumns || len(row.Fields) > 1 && separatorOf(content) != ','
		}
	}
	if len(table.Rows) == 0 {
		return Table{}, errors.New("there is no row of numbers")
	}
	if !surelyColumns && table.Width == 2 {
		table.joinDecimalCommas()
	}
	return table, nil
}

// joinDecimalCommas mends a single column of numbers such as "46,42" that was split in two.
// Two real columns would have a decimal point somewhere, or count upwards in the first.
func (t *Table) joinDecimalCommas() {
	countsUp, previous := true, -1
	for _, row := range t.Rows {
		whole, err := strconv.Atoi(row.Fields[0])
		if err != nil || len(row.Fields) == 2 && strings.Trim(row.Fields[1], "0123456789") != "" {
			return
		}
		countsUp, previous = countsUp && whole > previous, whole
	}
	if countsUp {
		return
	}
	for i, row := range t.Rows {
		t.Rows[i].Fields = []string{strings.Join(row.Fields, ",")}
	}
	t.Width = 1
}

// Column returns the first column whose heading contains one of the lower-case words, or -1.
// Earlier words are preferred.
func (t Table) Column(words ...string) int {
	for _, word := range words {
		i := slices.IndexFunc(t.header, func(heading string) bool { return strings.Contains(strings.ToLower(heading), word) })
		if i >= 0 && len(t.header) == t.Width {
			return i
		}
	}
	return -1
}

// HasLabel reports whether the row starts with text, or an empty field, before its numbers.
func (r Row) HasLabel() bool {
	_, isNumber := Number(r.Fields[0])
	return len(r.Fields) > 2 && (!isNumber || r.Fields[0] == "")
}

// IsNumeric reports whether the first two fields after any label are numbers, as far as the row goes.
func (r Row) IsNumeric() bool {
	fields := r.Fields
	if r.HasLabel() {
		fields = fields[1:]
	}
	first, firstIsNumber := Number(fields[0])
	if len(fields) == 1 {
		return firstIsNumber
	}
	second, secondIsNumber := Number(fields[1])
	allMissing := math.IsNaN(first) && math.IsNaN(second) // as in a row of units, "-,-"
	return firstIsNumber && secondIsNumber && !allMissing
}

// Number returns the value in a column, or NaN if the row has none there.
func (r Row) Number(column int) (float64, error) {
	if column < 0 || column >= len(r.Fields) {
		return math.NaN(), nil
	}
	value, ok := Number(r.Fields[column])
	if !ok {
		return 0, fmt.Errorf("line %d: %s is not a number", r.Line, Quote(r.Fields[column]))
	}
	return value, nil
}

// groupedThousand matches "1,020.5", "1.020,5" and "1 020,5".
var groupedThousand = regexp.MustCompile(`^(\d{1,2})[,\pZ](\d{3}\.\d+)$|^(\d{1,2})[.\pZ](\d{3},\d+)$`)

var missingValues = []string{"", "-", "--", "?", "--undefined--", "undefined", "na", "n/a", "#n/a", "-nan", "none", "null"}

// Number reads a field with a decimal point or comma. True and false are 1 and 0, and the usual
// marks for a missing value are NaN.
func Number(field string) (value float64, ok bool) {
	if value, err := strconv.ParseFloat(field, 64); err == nil {
		return value, true
	}
	field = groupedThousand.ReplaceAllString(width.Fold.String(field), "$1$2$3$4")
	field = strings.Replace(strings.Replace(field, ",", ".", 1), "−", "-", 1)
	if value, err := strconv.ParseFloat(field, 64); err == nil {
		return value, true
	}
	switch field = strings.ToLower(field); field {
	case "true":
		return 1, true
	case "false":
		return 0, true
	}
	return math.NaN(), slices.Contains(missingValues, field)
}

// splitFields splits one row of a table at semicolons, else tabs, else commas, else spaces.
// Fields lose their quotes and padding, and empty ones at the end are dropped.
func splitFields(row string) []string {
	separator := separatorOf(row)
	if separator == ' ' {
		row = strings.Join(strings.Fields(row), " ")
	}
	var buffer [16]string
	fields := buffer[:0]
	start, quoted := 0, false
	for i, r := range row {
		if r == '"' {
			quoted = !quoted
		} else if r == separator && !quoted {
			fields = append(fields, strings.TrimFunc(row[start:i], isPadding))
			start = i + 1
		}
	}
	fields = append(fields, strings.TrimFunc(row[start:], isPadding))
	for len(fields) > 0 && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	return append(make([]string, 0, len(fields)), fields...)
}

var quotedField = regexp.MustCompile(`"[^"]*"`)

func separatorOf(row string) rune {
	if strings.Contains(row, `"`) {
		row = quotedField.ReplaceAllString(row, "0")
	}
	row = strings.TrimSpace(row)
	switch {
	case strings.Contains(row, ";"):
		return ';'
	case strings.Contains(row, "\t") && !strings.Contains(row, ",\t"):
		return '\t'
	case strings.Contains(row, ",") && !(strings.ContainsFunc(row, unicode.IsSpace) && decimalCommas.MatchString(row)):
		return ','
	}
	return ' '
}

// decimalCommas matches a row such as "0,25 220,5", where spaces part the numbers.
var decimalCommas = regexp.MustCompile(`^\d[^\s\pZ,]*(?:,[^\s\pZ,]+)?(?:[\s\pZ]+[^\s\pZ,]+(?:,[^\s\pZ,]+)?)+$`)

func isPadding(r rune) bool {
	return r == '"' || r == '\'' || unicode.IsSpace(r) || unicode.Is(unicode.Cf, r)
}
