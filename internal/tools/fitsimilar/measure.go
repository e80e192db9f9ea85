package main

import (
	"cmp"
	"context"
	"fmt"

	"melodyfind/internal/search"
	"melodyfind/internal/search/similar"
)

// measure gives top-1 and mean average precision over the first hundred matches, and how often each confidence is right.
func measure(trials []trial) string {
	var first, precision float64
	var folded, foldedRight, foldable int
	var given, right [search.Strong + 1]int
	for _, t := range trials {
		for file, is := range t.folded {
			folded, foldedRight, foldable = folded+count(is), foldedRight+count(is && t.versions[file]), foldable+count(t.versions[file])
		}
		found := 0
		for rank, m := range t.matches[:min(len(t.matches), 100)] {
			if given[m.Confidence]++; !t.versions[m.File] {
				continue
			}
			right[m.Confidence]++
			found++
			precision += float64(found) / float64(rank+1) / float64(len(t.versions))
			if rank == 0 {
				first++
			}
		}
	}
	n := float64(len(trials))
	return fmt.Sprintf("%d queries, top-1 %.3f, MAP %.3f; right: strong %d of %d, possible %d of %d, folded %d of %d (%d versions)", len(trials), first/n, precision/n,
		right[search.Strong], given[search.Strong], right[search.Possible], given[search.Possible], foldedRight, folded, foldable)
}

func count(is bool) int {
	if is {
		return 1
	}
	return 0
}

// reportGroups judges the pairs of which either file has a label. The lists say nothing about the others.
func (s *set) reportGroups() error {
	groups, err := similar.Groups(context.Background(), s.catalog, nil)
	if err != nil {
		return err
	}
	unjudged := 0
	var joined, right, wanted [2]int
	for _, group := range groups {
		for i, a := range group {
			for _, b := range group[:i] {
				ours, theirs := s.familyOf[s.name(a)], s.familyOf[s.name(b)]
				family := cmp.Or(theirs, ours)
				if family == "" {
					unjudged++
				} else if joined[halfOf(family)]++; ours == theirs {
					right[halfOf(family)]++
				} else {
					fmt.Printf("not labelled as one: %s %q, %s %q\n", s.name(a), s.catalog.Title(a), s.name(b), s.catalog.Title(b))
				}
			}
		}
	}
	fmt.Printf("%d groups, with %d pairs of files that have no label\n", len(groups), unjudged)
	members := map[string]int{}
	for _, family := range s.familyOf {
		wanted[halfOf(family)] += members[family]
		members[family]++
	}
	for half, name := range []string{"fitted", "held out"} {
		fmt.Printf("%s: %d pairs in groups, precision %.3f, recall %.3f\n", name, joined[half],
			float64(right[half])/float64(joined[half]), float64(right[half])/float64(wanted[half]))
	}
	return nil
}
