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
var brisk = effort{windows: 80, compared: 400_000, traced: 1_600, farthest: 48, misses: 0, versions: 5}

// Grouper finds the families of versions in a catalog.
type Grouper struct {
	Catalog *catalog.Catalog
	Copies  bool // joins only files that surely have one arrangement
	// Progress may be nil, and is called from one goroutine at a time.
	Progress func(done, total int)

	families [][]int // by the number of a file in each; nil once they have joined another
	familyOf []int
	linked   map[[2]int]bool // the pairs that have been judged
	medleys  []bool
	judge    *searcher
}

// link is a file and one of its versions.
type link struct {
	file int
	Match
}

// Groups returns the families of searched files that are one piece. A file that has no version is a family of one.
//
// Every file looks for a few versions. A large family may then be in several parts, whose files found only each
// other, so one file of each family that has grown looks again outside it, until none grows.
func (g *Grouper) Groups(ctx context.Context) ([][]int, error) {
	asking := allFiles(g.Catalog)
	g.families, g.familyOf, g.linked, g.medleys = make([][]int, len(asking)), slices.Clone(asking), map[[2]int]bool{}, make([]bool, len(asking))
	for _, file := range asking {
		g.families[g.Catalog.Original(file)] = []int{g.Catalog.Original(file)}
	}
	for budget, progress := brisk, g.Progress; len(asking) > 0; budget.narrow, progress = true, nil {
		links, err := g.findLinks(ctx, asking, budget, progress)
		if err != nil {
			return nil, err
		}
		asking = g.join(ctx, links)
	}
	return slices.DeleteFunc(g.families, func(family []int) bool { return family == nil }), ctx.Err()
}

func (g *Grouper) findLinks(ctx context.Context, files []int, budget effort, progress func(done, total int)) ([]link, error) {
	links := make([][]link, len(files))
	err := eachFile(ctx, g.Catalog, files, progress, func(s *searcher, i, file int) error {
		rivals, err := s.findRivals(ctx, s.readScore(file), func(other int) bool { return g.familyOf[other] != g.familyOf[file] }, budget)
		g.medleys[file] = g.medleys[file] || isMedley(rivals)
		for _, r := range rivals {
			if r.IsOnePiece() {
				links[i] = append(links[i], link{file, r.Match})
			}
		}
		return err
	})
	return slices.Concat(links...), err
}

// eachFile works on every core through the files that are no copy, until one fails. A score that is too short to look up is no failure.
func eachFile(ctx context.Context, c *catalog.Catalog, files []int, progress func(done, total int), do func(s *searcher, i, file int) error) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var reporting sync.Mutex
	done := 0
	parallel.EachWith(len(files), func(s **searcher, i int) {
		if *s == nil {
			*s = newSearcher(c)
		}
		err := c.Guard(func() error {
			if ctx.Err() != nil || c.Original(files[i]) != files[i] {
				return nil
			}
			return do(*s, i, files[i])
		})
		if err != nil && !errors.Is(err, search.ErrTooShort) {
			stop(err)
		}
		reporting.Lock()
		defer reporting.Unlock()
		if done++; progress != nil && ctx.Err() == nil {
			progress(done, len(files))
		}
	})
	return context.Cause(ctx)
}

func allFiles(c *catalog.Catalog) (files []int) {
	for file := range c.Files() {
		files = append(files, file)
	}
	return files
}

// Joins reports whether a verdict puts two files in one group. A medley is a version only of the same medley.
func (g *Grouper) Joins(a, b int, v Verdict) bool {
	if g.Copies {
		return v.IsOnePiece() && v.Relation > Version && v.Confidence() == search.Strong
	}
	return v.IsOnePiece() && (v.Relation > Version || v.isWhole() || !g.medleys[a] && !g.medleys[b])
}

// join takes the surest links first, and returns a file of each family that grew so large that it may have missed others.
func (g *Grouper) join(ctx context.Context, links []link) (grown []int) {
	slices.SortFunc(links, func(x, y link) int { return cmp.Or(cmp.Compare(y.Score, x.Score), x.file-y.file, x.File-y.File) })
	for _, l := range links {
		g.linked[pairOf(l.file, l.File)] = g.Joins(l.file, l.File, l.Verdict)
	}
	for _, l := range links {
		large, small := g.familyOf[l.file], g.familyOf[l.File]
		if len(g.families[large]) < len(g.families[small]) {
			large, small = small, large
		}
		if large == small || ctx.Err() != nil || !g.linked[pairOf(l.file, l.File)] || !g.mostlyLinked(g.families[large], g.families[small]) {
			continue
		}
		for _, file := range g.families[small] {
			g.familyOf[file] = large
		}
		g.families[large], g.families[small], grown = append(g.families[large], g.families[small]...), nil, append(grown, large)
	}
	slices.Sort(grown)
	return slices.DeleteFunc(slices.Compact(grown), func(file int) bool { return len(g.families[file]) < brisk.versions })
}

func pairOf(a, b int) [2]int { return [2]int{min(a, b), max(a, b)} }

// mostlyLinked judges a few pairs across two families, so that a file that is like two songs does not chain them.
func (g *Grouper) mostlyLinked(large, small []int) bool {
	const mostPairs = 5
	pairs, yes, no := min(len(large)*len(small), mostPairs), 0, 0
	for i := 0; 2*yes <= pairs && 2*no < pairs; i++ {
		// These are spread over both families, and no two are the same.
		nth := i * len(large) * len(small) / pairs
		pair := pairOf(large[nth/len(small)], small[nth%len(small)])
		if _, judged := g.linked[pair]; !judged {
			g.linked[pair] = g.Joins(pair[0], pair[1], g.Compare(pair[0], pair[1]))
		}
		if g.linked[pair] {
			yes++
		} else {
			no++
		}
	}
	return 2*yes > pairs
}

// Compare returns the verdict on two files, of which the first is the query.
func (g *Grouper) Compare(a, b int) Verdict {
	if g.judge == nil {
		g.judge = newSearcher(g.Catalog)
	}
	verdict, _ := g.judge.compare(g.judge.readScore(a), g.judge.readScore(b)).verdict()
	return verdict
}

// Joined reports whether two files were judged, and found fit for one group.
func (g *Grouper) Joined(a, b int) bool {
	return g.linked[pairOf(g.Catalog.Original(a), g.Catalog.Original(b))]
}

// Pair is two files that the tree proposed, and their clues.
type Pair struct {
	A, B  int
	Clues Clues
}

// Sample compares each file with its first few candidates, for fitting the weights. It passes over the pairs that are not wanted.
func Sample(ctx context.Context, c *catalog.Catalog, each int, wanted func(a, b int) bool) ([]Pair, error) {
	pairs, budget := make([][]Pair, c.Files()), brisk
	budget.narrow = true
	err := eachFile(ctx, c, allFiles(c), nil, func(s *searcher, _, file int) error {
		query := s.readScore(file)
		candidates, err := s.vote(ctx, query, budget, func(int) bool { return true })
		for _, other := range candidates[:min(len(candidates), each)] {
			if wanted(file, other.file) {
				pairs[file] = append(pairs[file], Pair{file, other.file, s.compare(query, s.readScore(other.file)).clues})
			}
		}
		return err
	})
	return slices.Concat(pairs...), err
}

// Pieces tells which of the files that a search has found are versions of one piece. It serves one goroutine.
type Pieces struct {
	*searcher
	glimpses map[Found]*changed
	scores   map[int]*score
	same     map[[2]Found]bool
}

// Found is a searched file, and the line that held the query.
type Found struct{ File, Line int }

func NewPieces(c *catalog.Catalog) *Pieces {
	return &Pieces{newSearcher(c), map[Found]*changed{}, map[int]*score{}, map[[2]Found]bool{}}
}

// Same reports whether two files are what a Search would call versions. Few pairs need a verdict.
func (p *Pieces) Same(a, b Found) bool {
	if a.File > b.File {
		a, b = b, a
	}
	same, known := p.same[[2]Found{a, b}]
	if !known {
		if same = a.File == b.File; !same && shareMoreThanAQuery(p.glimpse(a), p.glimpse(b)) {
			verdict, _ := p.compare(p.whole(a.File), p.whole(b.File)).verdict()
			same = verdict.Relation >= Version
		}
		p.same[[2]Found{a, b}] = same
	}
	return same
}

// shareMoreThanAQuery reports many figures in one key and tempo. All matches of a query have a few.
func shareMoreThanAQuery(a, b *changed) bool {
	const few, many, share = 3, 10, 1.0 / 16
	enough := min(max(share*float32(min(len(a.distinctFigures()), len(b.distinctFigures()))), few), many)
	return shareFigures(a, b).support >= enough
}

// glimpse reads only a file's melody, and the line that matched, which serves where the melody was traced wrongly.
func (p *Pieces) glimpse(at Found) *changed {
	if p.glimpses[at] == nil {
		s := &changed{}
		for line := range p.catalog.Lines(at.File) {
			if p.reader.OpenLine(at.File, line); line == at.Line || p.reader.IsMelody() {
				pitches, onsets := p.reader.Passage(0, p.reader.Len())
				s.addChanges(line, catalog.Notes{Pitches: pitches, Onsets: onsets})
			}
		}
		p.glimpses[at] = s
	}
	return p.glimpses[at]
}

func (p *Pieces) whole(file int) *score {
	if p.scores[file] == nil {
		p.scores[file] = p.readScore(file)
	}
	return p.scores[file]
}
