// Package similar finds the scores that share a whole score's music. Its stages, in order:
//
//  1. outlines: a line is cut down to the first statement of each passage, so that a loop counts once, and each
//     note gets a worth, which is low in scales, trills and accompaniments (outline.go).
//  2. windows: those of eight changes of pitch that are worth most are chosen from all lines (windows.go).
//  3. votes: the tree gives the nearest places to each window, and their files get a vote that grows with
//     how few files come as near (votes.go).
//  4. frames: for each file with many votes, runs of intervals that both outlines have suggest how their keys
//     and tempos differ (frames.go).
//  5. alignment: in each frame, dynamic programming matches the passages of one outline with those of the other,
//     in any order (alignment.go, compare.go).
//  6. verdict: a logistic model weighs votes and alignment, and the shares of both outlines name the relation (verdict.go).
//
// Groups runs these for every file and joins the versions (groups.go). Pieces needs only stages 4 to 6,
// as the tree has already found its files (pieces.go). internal/tools/fitsimilar fits the model.
package similar

import (
	"context"

	"melodyfind/internal/search"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/tree"
)

// NoFile stands for a score that is not in the catalog.
const NoFile = -1

// Options limits a search.
type Options struct {
	Top    int                 // the most files to return; 0 for all that were aligned
	Except int                 // a searched file to leave out, or NoFile
	Accept func(file int) bool // of searched files; nil for all
}

// Match is a file that shares music with the query.
type Match struct {
	File       int
	Score      float64 // 0 to 1
	Confidence search.Confidence
	Relation   Relation
	// Shared is how much of the query's melody the file has, and SharedOfFile how much of the file's the query has.
	Shared, SharedOfFile float64
	Passages             []Passage // best first
	Identical            bool      // the two have the same lines
	Clues                Clues
}

// Passage is one stretch of music in both scores.
type Passage struct {
	Query, File search.Hit
}

// effort is what one search may spend.
type effort struct {
	windows  int // to look up
	seeds    int // to compare by sketch, over all windows
	hits     int // seeds to trace to their files, over all windows
	cells    int // of alignment
	rivals   int // to align even so
	kin      int // matches to ask again with
	versions int // to align and look for beyond all this, as a popular song may have hundreds
}

var thorough = effort{windows: 320, seeds: 6_000_000, hits: 8_000, cells: 1_000_000, rivals: 12, kin: 4, versions: 5_000}

// Search returns the files that share music with a score's lines, best first.
func Search(ctx context.Context, c *catalog.Catalog, lines []catalog.Line, options Options) ([]Match, error) {
	s, query := newSearcher(c), newScore(lines)
	matches, _, err := s.search(ctx, query, options, thorough)
	if options.Top > 0 {
		matches = matches[:min(len(matches), options.Top)]
	}
	for i := range matches {
		if matches[i].Confidence != search.Weak {
			s.compareParts(query, &matches[i])
		}
	}
	return matches, err
}

// searcher is the working memory of one goroutine.
type searcher struct {
	catalog *catalog.Catalog
	reader  *catalog.Reader
	seeder  *tree.Seeder
	voter
	aligner
}

func newSearcher(c *catalog.Catalog) *searcher {
	return &searcher{catalog: c, reader: c.NewReader(), seeder: c.Tree().NewSeeder(), voter: voter{byFile: map[int]int{}}}
}

func (s *searcher) search(ctx context.Context, query *score, options Options, budget effort) (matches []Match, medley bool, err error) {
	rivals, err := s.findRivals(ctx, query, options, budget)
	if sortByKin(rivals); err == nil && query.outline(query.melody).isShort() {
		rivals, err = s.askKin(ctx, query, rivals, options, budget)
	}
	if err != nil {
		return nil, false, err
	}
	matches, medley = judge(rivals)
	return matches, medley, nil
}

// findRivals aligns the files with most votes. Each window votes for only a quota of seeds, so while versions
// take up much of that, it asks again with a larger one.
func (s *searcher) findRivals(ctx context.Context, query *score, options Options, budget effort) (rivals []*rival, err error) {
	const growth, sureStrength, mostOverBudget = 4, 0.5, 30
	windows, aligned, versions := query.windows(budget.windows), map[int]bool{}, 0
	s.cells = 0
	for quota := budget.quota(windows); ; quota *= growth {
		candidates, err := s.vote(ctx, query, windows, options, budget.seeds, quota)
		for i := 0; i < len(candidates) && err == nil && s.cells <= mostOverBudget*budget.cells; i++ {
			if c := candidates[i]; !aligned[c.file] {
				if s.cells > budget.cells && i >= budget.rivals && !c.rivals(candidates[0]) {
					break
				}
				cells := s.cells
				r := s.compare(query, c)
				if r.strength >= sureStrength && versions < budget.versions {
					s.cells, versions = cells, versions+1
				}
				aligned[c.file], rivals, err = true, append(rivals, r), ctx.Err()
			}
		}
		if err != nil || versions < quota/growth || versions == budget.versions {
			return rivals, err
		}
		s.cells = 0
	}
}

// quota is the seeds for each window. A short score has few windows, and no more need of seeds.
func (e effort) quota(windows []window) int {
	const fewestWindows = 48
	return e.hits / max(len(windows), fewestWindows)
}
