package similar

import (
	"cmp"
	"context"
	"math"
	"slices"

	"melodyfind/internal/search"
	"melodyfind/internal/tree"
	"melodyfind/internal/tree/sketch"
)

// candidate is a file that came near some windows.
type candidate struct {
	file   int
	votes  float32
	window int // the last that voted, from 1
}

// Distances between sketches. The position counts only in a strophe, which has no introduction.
const (
	intervalLimit, timeLimit, positionLimit, tuneLimit = 7, 10, 16, 6
	bandWidth                                          = 8
	// nearBands is the last band of distances that counts as having a window: a wrong interval or two, or another rhythm.
	nearBands = 2
)

// ballot counts the votes of one score's windows.
type ballot struct {
	wanted     func(file int) bool
	byFile     map[int]int // among the candidates
	candidates []candidate
}

// vote returns the other files that are near any of a score's windows, the likeliest first. Each window votes for a quota of seeds.
func (s *searcher) vote(ctx context.Context, query *score, budget effort, accept func(file int) bool) ([]candidate, error) {
	// A long score comes near more windows by chance. A short one has few windows, and no more need of seeds.
	const byLength, fewestWindows = 0.3, 48
	windows := query.windows(budget.windows)
	if len(windows) == 0 {
		return nil, search.ErrTooShort
	}
	limits := sketch.Limits{Interval: intervalLimit, Time: timeLimit}
	if query.isStrophe() {
		limits.Position = positionLimit
	}
	s.seeder.Crowd, s.seeder.Farthest = budget.compared/len(windows), budget.farthest
	wanted := func(file int) bool { return file != query.file && accept(file) }
	if s.seeder.Within = nil; budget.narrow {
		s.seeder.Within = func(slot int) bool { return wanted(s.catalog.FileAt(slot)) }
	}
	b := ballot{wanted: wanted, byFile: map[int]int{}}
	for i, w := range windows {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		limits.Tune = uint8(tuneLimit * w.tune)
		s.castVotes(&b, s.seeder.Nearest(lookup(w.changes, limits), budget.traced/max(len(windows), fewestWindows)), w.weight, i+1)
	}
	for i, c := range b.candidates {
		b.candidates[i].votes /= float32(math.Pow(max(float64(s.catalog.NotesIn(c.file)), float64(query.notes())/2), byLength))
	}
	slices.SortFunc(b.candidates, func(x, y candidate) int { return cmp.Or(cmp.Compare(y.votes, x.votes), x.file-y.file) })
	return b.candidates, nil
}

// castVotes gives each file one vote for a window, and more if it is near. Files that are about as near share one rank.
func (s *searcher) castVotes(b *ballot, seeds []tree.Seed, weight float32, window int) {
	const halfAt, nearHalfAt, forEachBand, nearWorth = 6, 2, 0.3, 2
	slices.SortFunc(seeds, func(x, y tree.Seed) int { return int(x.Distance) - int(y.Distance) })
	var voted []int
	for len(seeds) > 0 {
		band, first := seeds[0].Distance/bandWidth, len(voted)
		for ; len(seeds) > 0 && seeds[0].Distance/bandWidth == band; seeds = seeds[1:] {
			file := s.catalog.FileAt(seeds[0].Slot)
			if !b.wanted(file) {
				continue
			}
			at, known := b.byFile[file]
			if !known {
				at, b.byFile[file], b.candidates = len(b.candidates), len(b.candidates), append(b.candidates, candidate{file: file})
			}
			if b.candidates[at].window != window {
				b.candidates[at].window, voted = window, append(voted, at)
			}
		}
		vote := rarity(len(voted), halfAt) / (1 + forEachBand*float32(band))
		if band <= nearBands {
			vote += nearWorth * rarity(len(voted), nearHalfAt)
		}
		for _, at := range voted[first:] {
			b.candidates[at].votes += weight * vote
		}
	}
}

// rarity is 1 for one file, and about half for a few more than half. It falls slowly, since a popular song has dozens of versions.
func rarity(files int, half float32) float32 { return (1 + half) / (float32(files) + half) }
