package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"melodyfind/corpus"
	"melodyfind/internal/evaluate"
	"melodyfind/internal/ingest"
	"melodyfind/internal/search"
	"melodyfind/internal/search/sung"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/parallel"
)

// query is a hum, and what a search for it weighed.
type query struct {
	Set, Singer, Song string
	Changes           int
	Finalists         []sung.Finalist
	Right             []bool // for each finalist
}

func searchSet(set string, singerOf *regexp.Regexp) ([]query, error) {
	list, paths, ok := strings.Cut(set, "=")
	if !ok {
		return nil, fmt.Errorf("%s: want a list, = and its paths", set)
	}
	file, err := os.Open(list)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	cases, err := evaluate.ReadList(file, filepath.Dir(list))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", list, err)
	}
	c, err := catalog.Open(paths)
	if err != nil {
		c, _, err = ingest.Build(context.Background(), strings.Split(paths, ","), nil)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", paths, err)
	}
	defer c.Close()
	name := filepath.Join(filepath.Base(filepath.Dir(list)), filepath.Base(list)) + fmt.Sprintf(" in %d scores", c.Files())
	queries := make([]query, len(cases))
	parallel.Each(len(cases), func(i int) {
		q := &queries[i]
		q.Set, q.Singer, q.Song = name, cases[i].Query, cases[i].Right[0]
		if found := singerOf.FindStringSubmatch(filepath.Base(cases[i].Query)); found != nil {
			q.Singer = found[1]
		}
		// A query that is refused has no finalists, and counts as a miss.
		if heard, err := corpus.ReadQuery(context.Background(), cases[i].Query); err == nil {
			q.Finalists, q.Changes, _ = sung.Finalists(context.Background(), c, heard.Track(), search.Options{Top: evaluate.Cut})
		}
		for _, f := range q.Finalists {
			q.Right = append(q.Right, slices.ContainsFunc(append(c.Copies(f.File), f.File), func(file int) bool { return cases[i].IsRight(c.Path(file)) }))
		}
	})
	return queries, nil
}
