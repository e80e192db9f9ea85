package similar

import (
	"cmp"
	"context"
	"math"
	"slices"

	"melodyfind/internal/search"
	"melodyfind/internal/tree"
	"melodyfind/internal/tree/sketch"
	"melodyfind/pitch"
)

// candidate is a file that came near some windows.
type candidate struct {
	file   int
	votes  float32
	window int // the last that voted, from 1
}

// Distances between sketches. The position counts only in a strophe, which has no introduction.
const intervalLimit, timeLimit, positionLimit, tuneLimit = 7, 10, 16, 6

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
		b.candidates[i].votes /= float32(math.Pow(max(float64(s.catalog.NotesIn(c.file)), float64(query.notes)/2), byLength))
	}
	slices.SortFunc(b.candidates, func(x, y candidate) int { return cmp.Or(cmp.Compare(y.votes, x.votes), x.file-y.file) })
	return b.candidates, nil
}

// castVotes gives each file one vote for a window, and more if it is near. Files that are about as near share one rank.
func (s *searcher) castVotes(b *ballot, seeds []tree.Seed, weight float32, window int) {
	const halfAt, nearHalfAt, forEachBand, nearWorth = 6, 2, 0.3, 2
	const bandWidth, nearBands = 8, 2 // those bands count as having a window: a wrong interval or two, or another rhythm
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

// window is sketch.Notes changes of pitch in one of a score's lines, or all that a shorter line has.
type window struct {
	changes  []change // and those after it, as far as the tree is deep
	tune     float32  // from 0 to 1
	weight   float32  // of its vote
	times    int      // that the score has its intervals
	priority int
}

// windows returns those that are worth most, and of several with the same intervals only the first.
func (s *score) windows(most int) (windows []window) {
	placeOf := map[uint64]int{}
	for i, c := range s.changes {
		if c.left+1 < sketch.Notes && (c.position > 0 || c.left+1 < tree.MinWindow) {
			continue
		}
		changes := s.changes[i:][:min(c.left+1, tree.Depth)]
		own, intervals, tune := changes[:min(len(changes), sketch.Notes)], uint64(0), 0
		for _, c := range own {
			intervals, tune = intervals<<8|uint64(c.pitch-own[0].pitch), tune+int(c.tune)
		}
		if at, seen := placeOf[intervals]; seen {
			windows[at].times++
			continue
		}
		w := window{changes: changes, tune: float32(tune) / float32(pitch.MaxTune*len(own)), times: 1}
		w.weight = (plainWorth + (1-plainWorth)*w.tune) * variety(own)
		placeOf[intervals], windows = len(windows), append(windows, w)
	}
	// Every fourth window is preferred, so that a few overlap little, and what returns, as another version is likelier
	// to have it. Windows that tie are scattered, so that those of a long score are not all from its start.
	const levels, forEachReturn, mostReturns = 400, 0.25, 2
	for i, w := range windows {
		position := w.changes[0].position
		spacing := [...]float32{1, 0.25, 0.5, 0.25}[position%4]
		windows[i].priority = int(w.weight*spacing*(1+forEachReturn*float32(min(w.times-1, mostReturns)))*levels)<<16 - int(uint64(position+1)*goldenRatio>>48)
	}
	slices.SortFunc(windows, func(a, b window) int { return cmp.Compare(b.priority, a.priority) })
	return windows[:min(most, len(windows))]
}

// lookup returns some changes as the tree takes them.
func lookup(changes []change, limits sketch.Limits) tree.Window {
	pitches, steps := make([]uint8, len(changes)), make([]sketch.Step, min(len(changes), sketch.Notes)-1)
	for i, c := range changes {
		if pitches[i] = c.pitch; i < len(steps) {
			steps[i] = sketch.StepOf(c.pitch, changes[i+1].pitch, changes[i+1].onset-c.onset)
		}
	}
	return tree.Window{Guide: tree.ShapeOf(pitches), Probe: sketch.NewProbe(steps, int(changes[0].position), limits)}
}

// variety is low for a scale, and for changes that go to and fro among a few pitches.
func variety(changes []change) float32 {
	const ofScale, enoughPitches = 0.3, 4
	var seen [128]bool
	distinct, leaps, turns := 0, 0, 0
	for i, c := range changes {
		if !seen[c.pitch%128] {
			seen[c.pitch%128], distinct = true, distinct+1
		}
		if i > 0 && isLeap(int(c.pitch)-int(changes[i-1].pitch)) {
			leaps++
		}
		if i > 1 && c.pitch > changes[i-1].pitch != (changes[i-1].pitch > changes[i-2].pitch) {
			turns++
		}
	}
	if leaps == 0 && turns <= 1 {
		return ofScale
	}
	return min(float32(distinct-1)/(enoughPitches-1), 1)
}

func isLeap(semitones int) bool { return semitones > 2 || semitones < -2 }
