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
	file int
	// votes is a share of what a file would get if it alone had every window.
	// rare is the same for only the windows that it has nearly as they are, and that few others have.
	votes, rare float32
	pairs       [4]linePair // those with the most rare votes, the best first

	window int // the last that voted, from 1
}

// linePair is a line of the query and a line of a candidate.
type linePair struct {
	ours, theirs int32
	votes        float32
}

// Distances between sketches. The position counts only in a strophe, which has no introduction.
const (
	intervalLimit, timeLimit, positionLimit, tuneLimit = 7, 10, 16, 6
	bandWidth, farthest                                = 8, 72
)

const (
	// rareBands is the last band of distances that counts as having a window: a wrong interval or two, or another rhythm.
	rareBands = 2
	// fewWindows keeps a score of a few loops from being sure of whatever has one of them.
	fewWindows = 15
)

type voter struct {
	byFile     map[int]int // among the candidates
	candidates []candidate
	ballots    []ballot
}

// ballot is a candidate that a window is about to vote for.
type ballot struct{ candidate, line int }

// vote returns the files that are near any of a score's windows, the likeliest first. They are valid until the next call.
func (s *searcher) vote(ctx context.Context, query *score, windows []window, options Options, seeds, quota int) ([]candidate, error) {
	if len(windows) == 0 {
		return nil, search.ErrTooShort
	}
	limits := sketch.Limits{Interval: intervalLimit, Time: timeLimit}
	if query.outline(query.melody).isShort() {
		limits.Position = positionLimit
	}
	s.seeder.Crowd, s.seeder.Farthest = seeds/len(windows), farthest
	clear(s.byFile)
	s.candidates = s.candidates[:0]
	all := float32(0)
	for i, w := range windows {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		limits.Tune = uint8(tuneLimit * w.tune)
		s.castVotes(s.seeder.Nearest(w.lookup(query.lines[w.line].Onsets, limits), quota), w, i+1, options.Except)
		all += w.weight
	}
	if options.Accept != nil {
		s.candidates = slices.DeleteFunc(s.candidates, func(c candidate) bool { return !options.Accept(c.file) })
	}
	notes := float64(query.notes())
	for i := range s.candidates {
		c := &s.candidates[i]
		// A long score comes near more windows by chance.
		longer := float32(math.Pow(max(float64(s.catalog.NotesIn(c.file))/notes, 0.5), 0.3))
		c.votes, c.rare = c.votes/all/longer, c.rare/(all+fewWindows)/max(longer, 1)
	}
	slices.SortFunc(s.candidates, func(a, b candidate) int { return cmp.Or(cmp.Compare(b.promise(), a.promise()), a.file-b.file) })
	return s.candidates, nil
}

// castVotes gives each file one vote for a window. Files that are about as near share one rank.
func (s *searcher) castVotes(seeds []tree.Seed, w window, number, except int) {
	slices.SortStableFunc(seeds, func(a, b tree.Seed) int { return int(a.Distance) - int(b.Distance) })
	for files := 0; len(seeds) > 0; {
		band := seeds[0].Distance / bandWidth
		for s.ballots = s.ballots[:0]; len(seeds) > 0 && seeds[0].Distance/bandWidth == band; seeds = seeds[1:] {
			s.addBallot(seeds[0].Slot, number, except)
		}
		files += len(s.ballots)
		vote := w.weight * rarity(files, 6) / (1 + 0.3*float32(band))
		rare := float32(0)
		if band <= rareBands {
			rare = w.weight * rarity(files, 2)
		}
		for _, b := range s.ballots {
			s.candidates[b.candidate].add(vote, rare, w.line, b.line)
		}
	}
}

// rarity is 1 for one file, and about half for a few more than half. It falls slowly, since a popular song has dozens of versions.
func rarity(files int, half float32) float32 { return (1 + half) / (float32(files) + half) }

func (s *searcher) addBallot(slot, window, except int) {
	s.reader.MoveTo(slot)
	file := s.reader.File()
	at, known := s.byFile[file]
	if !known && file != except {
		at, s.byFile[file], s.candidates = len(s.candidates), len(s.candidates), append(s.candidates, candidate{file: file})
	}
	if file != except && s.candidates[at].window != window {
		s.candidates[at].window, s.ballots = window, append(s.ballots, ballot{at, s.reader.Line()})
	}
}

// add counts a vote. A new pair of lines takes the place of the weakest.
func (c *candidate) add(vote, rare float32, ours, theirs int) {
	if c.votes, c.rare = c.votes+vote, c.rare+rare; rare == 0 {
		return
	}
	at := slices.IndexFunc(c.pairs[:], func(p linePair) bool { return p.ours == int32(ours) && p.theirs == int32(theirs) })
	if at < 0 {
		at = len(c.pairs) - 1
		c.pairs[at] = linePair{ours: int32(ours), theirs: int32(theirs)}
	}
	for c.pairs[at].votes += rare; at > 0 && c.pairs[at].votes > c.pairs[at-1].votes; at-- {
		c.pairs[at], c.pairs[at-1] = c.pairs[at-1], c.pairs[at]
	}
}

// promise is the order in which candidates are aligned.
func (c *candidate) promise() float32 { return c.votes + 2*c.rare }

// rivals reports a candidate with so many rare votes, beside the first, that it is aligned beyond the budget.
func (c *candidate) rivals(first candidate) bool {
	const ofFirst, least = 1.0 / 8, 0.02
	return c.rare >= max(first.rare*ofFirst, least)
}
