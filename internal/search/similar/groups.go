package similar

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"

	"melodyfind/internal/search"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/parallel"
)

// brisk is the effort for each file of a catalog. A pair has two chances to be found, and it does not grow with the catalog.
var brisk = effort{windows: 128, seeds: 2_000_000, hits: 4_000, cells: 200_000, rivals: 2, versions: 8}

// leastLink is the score that a link needs: even odds, or three to one between strophes, which are all somewhat alike.
func leastLink(c Clues) float64 {
	if c.Short {
		return scoreOf(1.1)
	}
	return scoreOf(0)
}

// link joins two versions.
type link struct {
	a, b  int
	score float64
	whole bool // each has most of the other
}

// Groups returns the families of two or more files that are one piece, copies included.
func Groups(ctx context.Context, c *catalog.Catalog, progress func(done, total int)) ([][]int, error) {
	links, err := findLinks(ctx, c, progress)
	if err != nil {
		return nil, err
	}
	var groups [][]int
	for _, family := range joinFamilies(c.Files(), links) {
		if c.Original(family[0]) != family[0] {
			continue
		}
		for _, file := range family {
			family = append(family, c.Copies(file)...)
		}
		if slices.Sort(family); len(family) > 1 {
			groups = append(groups, family)
		}
	}
	return groups, nil
}

func findLinks(ctx context.Context, c *catalog.Catalog, progress func(done, total int)) ([]link, error) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	links, medleys := make([][]link, c.Files()), make([]bool, c.Files())
	var reporting sync.Mutex
	done := 0
	parallel.EachWith(c.Files(), func(s **searcher, file int) {
		if ctx.Err() != nil {
			return
		}
		if *s == nil {
			*s = newSearcher(c)
		}
		err := c.Guard(func() (err error) {
			links[file], medleys[file], err = (*s).linksOf(ctx, file)
			return err
		})
		if err != nil && !errors.Is(err, search.ErrTooShort) {
			stop(err)
		}
		reporting.Lock()
		defer reporting.Unlock()
		if done++; progress != nil {
			progress(done, c.Files())
		}
	})
	// A medley is a version only of another medley.
	return slices.DeleteFunc(slices.Concat(links...), func(l link) bool { return (medleys[l.a] || medleys[l.b]) && !l.whole }), context.Cause(ctx)
}

func (s *searcher) linksOf(ctx context.Context, file int) (links []link, medley bool, err error) {
	if s.catalog.Original(file) != file {
		return nil, false, nil
	}
	matches, medley, err := s.search(ctx, readScore(s.catalog, s.reader, file), Options{Except: file}, brisk)
	for _, m := range matches {
		if m.Relation >= Version && m.Score >= leastLink(m.Clues) {
			links = append(links, link{a: min(file, m.File), b: max(file, m.File), score: m.Score, whole: m.isWhole()})
		}
	}
	return links, medley, err
}

// joinFamilies takes the surest links first, and joins two families only if many of their pairs are linked.
// So a file that is like two songs goes to one of them. It returns every file once.
func joinFamilies(files int, links []link) [][]int {
	slices.SortFunc(links, func(x, y link) int { return cmp.Or(cmp.Compare(y.score, x.score), x.a-y.a, x.b-y.b) })
	families, familyOf, linked := make([][]int, files), make([]int, files), make([]map[int]int, files)
	for file := range files {
		families[file], familyOf[file] = []int{file}, file
	}
	for _, l := range links {
		if linked[l.a] == nil {
			linked[l.a] = map[int]int{}
		}
		if linked[l.b] == nil {
			linked[l.b] = map[int]int{}
		}
		linked[l.a][l.b], linked[l.b][l.a] = 1, 1
	}
	for _, l := range links {
		large, small := familyOf[l.a], familyOf[l.b]
		if len(families[large]) < len(families[small]) {
			large, small = small, large
		}
		if large == small || linked[large][small] < linksNeeded(len(families[large]), len(families[small])) {
			continue
		}
		for _, file := range families[small] {
			familyOf[file] = large
		}
		for other, count := range linked[small] {
			if delete(linked[other], small); other != large {
				linked[large][other] += count
				linked[other][large] += count
			}
		}
		families[large], families[small], linked[small] = append(families[large], families[small]...), nil, nil
	}
	return slices.DeleteFunc(families, func(family []int) bool { return family == nil })
}

// linksNeeded is over a third of the pairs, and never one alone between three files. In a large family a file's search
// does not reach all the others, so there a few links from each file of the smaller are enough.
func linksNeeded(large, small int) int {
	const enoughForEach = 4
	return min(max(large*small/3+1, min(large*small, 2)), enoughForEach*small)
}
