// Package evaluate reads lists of labelled queries, and sums up how a search did on them.
package evaluate

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"melodyfind/internal/support/num"
	"melodyfind/internal/support/textfile"
)

// Cut is the last rank that counts.
const Cut = 10

const maxListSize = 64 << 20

// Case is a query and the names of the files that count as right for it.
type Case struct {
	Query string
	Right []string
}

// IsRight reports whether a path has one of the right names.
func (c Case) IsRight(path string) bool { return slices.Contains(c.Right, BaseName(path)) }

// BaseName composes accents, which macOS stores decomposed, and drops the prefix of a built-in tune.
func BaseName(path string) string {
	return norm.NFC.String(filepath.Base(strings.TrimPrefix(strings.TrimPrefix(path, "demo:"), "added:")))
}

// ReadFile is ReadList for a file, whose queries lie relative to it.
func ReadFile(path string) ([]Case, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return ReadList(file, filepath.Dir(path))
}

// ReadList reads a query a line: its path, relative to folder, then the right names, all separated by tabs.
// Empty lines and those that start with # are passed over. A query listed twice keeps its last line.
func ReadList(r io.Reader, folder string) ([]Case, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxListSize+1))
	if err != nil {
		return nil, err
	}
	if len(data) > maxListSize {
		return nil, fmt.Errorf("larger than %d MB, the limit for a list", maxListSize>>20)
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	var cases []Case
	listedAt := map[string]int{}
	for i, line := range strings.Split(text, "\n") {
		fields := splitFields(line)
		if len(fields) == 0 || strings.HasPrefix(line, "#") {
			continue
		}
		if len(fields) == 1 {
			return nil, fmt.Errorf("line %d: expected a query, a tab and the name of the right file", i+1)
		}
		c := newCase(fields, folder)
		if at, again := listedAt[c.Query]; again {
			cases[at] = c
			continue
		}
		listedAt[c.Query], cases = len(cases), append(cases, c)
	}
	if len(cases) == 0 {
		return nil, errors.New("the list has no queries")
	}
	return cases, nil
}

// splitFields undoes the padding and quotes that spreadsheets add.
func splitFields(line string) (fields []string) {
	for field := range strings.SplitSeq(line, "\t") {
		field = strings.TrimSpace(field)
		if len(field) > 1 && field[0] == '"' && field[len(field)-1] == '"' {
			field = strings.ReplaceAll(field[1:len(field)-1], `""`, `"`)
		}
		if field != "" {
			fields = append(fields, field)
		}
	}
	return fields
}

func newCase(fields []string, folder string) Case {
	c := Case{Query: fields[0]}
	if !filepath.IsAbs(c.Query) {
		c.Query = filepath.Join(folder, c.Query)
	}
	for _, name := range fields[1:] {
		c.Right = append(c.Right, BaseName(name))
	}
	return c
}

// Outcome is how one query did.
type Outcome struct {
	Rank   int  // of the first right match, from 1; 0 if there was none
	Strong bool // the first match was called strong
}

type Figures struct {
	Queries     int     `json:"queries"`
	Top1        float64 `json:"top1"`
	Top10       float64 `json:"top10"`
	MRR         float64 `json:"mrr"` // mean reciprocal rank, cut at rank 10
	Strong      float64 `json:"strong"`
	StrongRight float64 `json:"strong_right"`
}

// Summarize sums up some outcomes; there must be at least one.
func Summarize(outcomes []Outcome) Figures {
	var first, found, reciprocals, strong, strongRight float64
	for _, o := range outcomes {
		if o.Rank >= 1 && o.Rank <= Cut {
			found, reciprocals = found+1, reciprocals+1/float64(o.Rank)
		}
		isFirst, isStrong := float64(num.OneIf(o.Rank == 1)), float64(num.OneIf(o.Strong))
		first, strong, strongRight = first+isFirst, strong+isStrong, strongRight+isFirst*isStrong
	}
	n := float64(len(outcomes))
	return Figures{Queries: len(outcomes), Top1: first / n, Top10: found / n, MRR: reciprocals / n, Strong: strong / n, StrongRight: strongRight / n}
}
