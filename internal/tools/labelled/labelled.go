// Package labelled opens the sets of queries that searches are fitted on.
package labelled

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"

	"melodyfind/internal/evaluate"
	"melodyfind/internal/store/catalog"
)

// Set is some queries, and the index in which they are sought.
type Set struct {
	Name, Index string
	Catalog     *catalog.Catalog
	Queries     []Query
}

// Query is the path of one, and the searched files that count as right for it.
type Query struct {
	Path, Song string
	Right      []int
}

// Open takes LIST=INDEX, where the list is one that `melodyfind eval` takes.
func Open(operand string) (*Set, error) {
	list, index, ok := strings.Cut(operand, "=")
	if !ok {
		return nil, fmt.Errorf("%s: want a list, = and an index", operand)
	}
	cases, err := evaluate.ReadFile(list)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", list, err)
	}
	c, err := catalog.Open(index)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", index, err)
	}
	named := map[string][]int{}
	for file := range c.Files() {
		name := evaluate.BaseName(c.Path(file))
		named[name] = append(named[name], c.Original(file))
	}
	set := &Set{Name: filepath.Base(filepath.Dir(list)) + "/" + filepath.Base(list) + " in " + filepath.Base(index), Index: index, Catalog: c}
	for _, labels := range cases {
		q := Query{Path: labels.Query, Song: labels.Right[0]}
		for _, name := range labels.Right {
			q.Right = append(q.Right, named[name]...)
		}
		set.Queries = append(set.Queries, q)
	}
	return set, nil
}

func (q Query) IsRight(file int) bool { return slices.Contains(q.Right, file) }

// Excerpt returns the stretch of a recording that one trial hears, in seconds. Most are as short as people hum,
// and a third of those are from the start. The others are whole.
func Excerpt(seconds float64, random *rand.Rand) (from, to float64) {
	const shortest, longest, wholeShare = 4, 8, 0.2
	length := shortest + (longest-shortest)*random.Float64()*random.Float64()
	switch {
	case random.Float64() < wholeShare || length >= seconds:
		return 0, seconds
	case random.IntN(3) > 0:
		from = (seconds - length) * random.Float64()
	default:
		length = min(length+1, seconds) // it opens with a breath
	}
	return from, from + length
}
