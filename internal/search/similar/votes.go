package similar

import (
	"cmp"
	"context"
	"math"
	"slices"

	"melodyfind/internal/search"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/store/sketch"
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

// Distances between sketches. A wrong interval costs up to 7.
const bandWidth, farthest = 8, 72

const (
	// rareBands is the last band of distances that counts as having a window: a wrong interval or two, or another rhythm.
	rareBands = 2
	// fewWindows keeps a score of a few loops from being sure of whatever has one of them.
	fewWindows = 15
)

// hit is a seed near a window: its distance, its cluster and its number there, from the high bits down.
type hit uint64

func (h hit) distance() uint8 { return uint8(h >> 56) }

type voter struct {
	gathered   catalog.Clusters
	clusters   []catalog.Cluster
	hits       []hit
	byFile     map[int]int // among the candidates
	candidates []candidate
	ballots    []ballot
}

// ballot is a candidate that a window is about to vote for.
type ballot struct{ candidate, line int }

// vote returns the files that are near any of a work's windows, the likeliest first. They are valid until the next call.
func (s *searcher) vote(ctx context.Context, query *work, options Options, budget effort) ([]candidate, error) {
	windows := query.windows(budget.windows)
	if len(windows) == 0 {
		return nil, search.ErrTooShort
	}
	limits := sketch.Limits{Interval: 7, Time: 10}
	if query.tune(query.melody).isShort() {
		limits.Position = 16 // a strophe has no introduction
	}
	if s.byFile == nil {
		s.byFile = map[int]int{}
	}
	clear(s.byFile)
	s.candidates = s.candidates[:0]
	all := float32(0)
	for i, w := range windows {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		limits.Tune = uint8(6 * w.tune)
		s.findNearest(w, limits, budget.seeds/len(windows), budget.hits/max(len(windows), 48))
		s.castVotes(w, i+1, options.Except)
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

// findNearest walks the tree along a window's shape until no more than some seeds are left, and lists the nearest of those.
func (s *searcher) findNearest(w window, limits sketch.Limits, seeds, quota int) {
	s.catalog.Gather(&s.gathered, catalog.ShapeOf(w.changes), catalog.Crowd{From: search.MinWindow, Seeds: seeds})
	s.clusters, s.hits = append(append(s.clusters[:0], s.gathered[0]...), s.gathered[1]...), s.hits[:0]
	probe := sketch.NewProbe(w.steps, w.position, limits)
	var counts [sketch.MaxDistance]int
	bound, kept := uint8(farthest), 0
	for i, cluster := range s.clusters {
		cluster.Near(probe, bound, func(seed int, distance uint8) uint8 {
			s.hits = append(s.hits, hit(distance)<<56|hit(i)<<32|hit(seed))
			counts[distance]++
			for kept++; kept > quota; kept -= counts[bound] {
				bound--
			}
			return bound
		})
	}
	s.hits = slices.DeleteFunc(s.hits, func(h hit) bool { return h.distance() >= bound })
	slices.Sort(s.hits)
}

// castVotes gives each file one vote for a window. Files that are about as near share one rank.
func (s *searcher) castVotes(w window, number, except int) {
	files := 0
	for hits := s.hits; len(hits) > 0; {
		band := hits[0].distance() / bandWidth
		for s.ballots = s.ballots[:0]; len(hits) > 0 && hits[0].distance()/bandWidth == band; hits = hits[1:] {
			if slot, live := s.clusters[hits[0]>>32&(1<<24-1)].Slot(int(uint32(hits[0]))); live {
				s.addBallot(slot, number, except)
			}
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
