package textfile

import (
	"regexp"
	"strings"
	"unicode"
)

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
