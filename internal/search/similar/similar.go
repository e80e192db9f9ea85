// Package similar finds the scores that share a whole score's music. Its stages, in order:
//
//  1. tunes: a line is cut down to the first statement of each passage, so that a loop counts once, and each
//     note gets a worth, which is low in scales, trills and accompaniments (tune.go).
//  2. windows: the runs of eight changes of pitch that are worth most are chosen from all lines (windows.go).
//  3. votes: the tree gives the nearest places to each window, and their files get a vote that grows with
//     how few files come as near (votes.go).
//  4. frames: for each file with many votes, runs of intervals that both tunes have suggest how their keys
//     and tempos differ (frames.go).
//  5. alignment: in each frame, dynamic programming matches the passages of one tune with those of the other,
//     in any order (alignment.go, compare.go).
//  6. verdict: a logistic model weighs votes and alignment, and the shares of both tunes name the relation (verdict.go).
//
// Groups runs these for every file and joins the versions (groups.go). Pieces needs only stages 4 to 6,
// as the tree has already found its files (pieces.go). internal/tools/fitsimilar fits the model.
package similar

import (
	"context"

	"melodyfind/internal/search"
	"melodyfind/internal/store/catalog"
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
	// Shared is how much of the query's tune the file has, and SharedOfFile how much of the file's the query has.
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
	windows int // to look up
	seeds   int // to compare by sketch, over all windows
	hits    int // to trace to their files, over all windows
	cells   int // of alignment
	rivals  int // to align even so
	kin     int // matches to ask again with
}

var thorough = effort{windows: 320, seeds: 6_000_000, hits: 8_000, cells: 1_000_000, rivals: 12, kin: 4}

// Search returns the files that share music with a score's lines, best first.
func Search(ctx context.Context, c *catalog.Catalog, lines []catalog.Line, options Options) ([]Match, error) {
	s, query := newSearcher(c), newWork(lines)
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
	voter
	aligner
}

func newSearcher(c *catalog.Catalog) *searcher { return &searcher{catalog: c, reader: c.NewReader()} }

func (s *searcher) search(ctx context.Context, query *work, options Options, budget effort) (matches []Match, medley bool, err error) {
	candidates, err := s.vote(ctx, query, options, budget)
	var rivals []*rival
	s.cells = 0
	for i := 0; i < len(candidates) && err == nil; i++ {
		// A file with many votes is aligned beyond the budget, so that no version of a popular song is lost.
		if likely := candidates[i].rare >= max(candidates[0].rare/8, 0.02); s.cells > budget.cells && !likely && i >= budget.rivals || s.cells > 30*budget.cells {
			break
		}
		rivals, err = append(rivals, s.compare(query, candidates[i])), ctx.Err()
	}
	if sortByKin(rivals); err == nil && query.tune(query.melody).isShort() {
		rivals, err = s.askKin(ctx, query, rivals, options, budget)
	}
	if err != nil {
		return nil, false, err
	}
	matches, medley = judge(rivals)
	return matches, medley, nil
}
