package similar

import (
	"cmp"
	"slices"

	"melodyfind/internal/store/catalog"
	"melodyfind/internal/tree"
	"melodyfind/internal/tree/sketch"
)

// changed is the changes of some lines.
type changed struct {
	changes []change
	figures []figure
}

// change is a note with its repeats tied.
type change struct {
	onset          uint32
	line           uint16
	pitch, tune    uint8
	note, position int32 // among the notes and the changes of its line
	left           int32 // changes after it there
}

func (s *changed) addChanges(line int, notes catalog.Notes) {
	first := len(s.changes)
	for i, p := range notes.Pitches {
		if i == 0 || p != notes.Pitches[i-1] {
			s.changes = append(s.changes, change{onset: notes.Onsets[i], note: int32(i), line: uint16(line), pitch: p, tune: notes.Tune(i)})
		}
	}
	for i := first; i < len(s.changes); i++ {
		s.changes[i].position, s.changes[i].left = int32(i-first), int32(len(s.changes)-1-i)
	}
}

// figure is the intervals of a few changes, in its high bits, and in its low bits the first of those among its score's.
type figure uint64

const figureChanges, intervalBits, placeBits = 6, 7, 29

func (f figure) intervals() uint64 { return uint64(f >> placeBits) }
func (f figure) place() int        { return int(f % (1 << placeBits)) }

// distinctFigures returns the first place of each figure, in order of intervals.
func (s *changed) distinctFigures() []figure {
	if s.figures == nil {
		const hashBits = 10
		var recent [1 << hashBits]figure // spares the sort most repeats
		s.figures = make([]figure, 0, len(s.changes)/2)
		for i, intervals := 1, figure(0); i < len(s.changes); i++ {
			intervals = intervals<<intervalBits | figure(s.changes[i].pitch-s.changes[i-1].pitch)%(1<<intervalBits)<<placeBits
			if cell := &recent[intervals*goldenRatio>>(64-hashBits)]; s.changes[i].position >= figureChanges-1 && *cell != intervals {
				*cell, s.figures = intervals, append(s.figures, intervals|figure(i+1-figureChanges))
			}
		}
		slices.Sort(s.figures)
		s.figures = slices.CompactFunc(s.figures, func(a, b figure) bool { return a.intervals() == b.intervals() })
	}
	return s.figures
}

// goldenRatio scatters the numbers that it multiplies.
const goldenRatio = 0x9e3779b97f4a7c15

// common is the figures that two scores share, in any of their lines.
type common struct {
	frame
	figures int
	support float32  // the weight of those that agree with the frame
	anchors []anchor // which are these, in the order of the first score
}

// anchorsOf returns the figures that both have, in the order of the first.
func anchorsOf(a, b *changed) (anchors []anchor) {
	for ours, theirs := a.distinctFigures(), b.distinctFigures(); len(ours) > 0 && len(theirs) > 0; {
		order := cmp.Compare(ours[0].intervals(), theirs[0].intervals())
		if order == 0 {
			anchors = append(anchors, anchorAt(a, b, ours[0].place(), theirs[0].place()))
		}
		if order <= 0 {
			ours = ours[1:]
		}
		if order >= 0 {
			theirs = theirs[1:]
		}
	}
	slices.SortFunc(anchors, func(x, y anchor) int { return x.a - y.a })
	return anchors
}

func shareFigures(a, b *changed) (c common) {
	c.anchors = anchorsOf(a, b)
	c.figures = len(c.anchors)
	c.frame, c.support = likeliestFrame(c.anchors)
	c.anchors = slices.DeleteFunc(c.anchors, func(x anchor) bool { return !c.agrees(x.frame) })
	return c
}

// anchorAt weighs a shared figure by its variety, and by how alike its two rhythms are.
func anchorAt(a, b *changed, i, j int) anchor {
	const blur = 30 // milliseconds
	ours, theirs := a.changes[i:], b.changes[j:]
	slower := func(from, to int) float32 {
		return fastLog(float32(theirs[to].onset-theirs[from].onset+blur) / float32(ours[to].onset-ours[from].onset+blur))
	}
	tempo, uneven := slower(0, figureChanges-1), float32(0)
	for k := range figureChanges - 1 {
		off := slower(k, k+1) - tempo
		uneven += off * off
	}
	return anchor{frame{(theirs[0].pitch%12 + 12 - ours[0].pitch%12) % 12, tempo}, i, j, variety(ours[:figureChanges]) / (1 + uneven)}
}

// run is changes that go by the same intervals in both scores, as far as they do: a deep node of their suffix tree.
type run struct {
	first, length int     // among the changes of the first score
	weight        float32 // of the figures in it, so that a loop counts once
}

// runsOf extends the anchors, and returns the weightiest run first.
func runsOf(a, b *score, anchors []anchor) (runs []run) {
	for _, x := range anchors {
		ours, theirs := a.changes[x.a:], b.changes[x.b:]
		if last := len(runs) - 1; last < 0 || x.a+figureChanges > runs[last].first+runs[last].length {
			length := figureChanges
			for length <= int(min(ours[0].left, theirs[0].left)) && ours[length].pitch-ours[0].pitch == theirs[length].pitch-theirs[0].pitch {
				length++
			}
			runs = append(runs, run{first: x.a, length: length})
		}
		runs[len(runs)-1].weight += x.weight
	}
	slices.SortStableFunc(runs, func(x, y run) int { return cmp.Compare(y.weight, x.weight) })
	return runs
}

// weighRuns sums the runs, each the less the more other files have it. The tree is asked about the first few, and they
// speak for the rest. For one piece, many runs say more than a long one, which may be a stock accompaniment or a quotation.
func (s *searcher) weighRuns(a, b *score, runs []run) (rare, length float32) {
	const asked, halfAt, byChance = 8, 2, 3
	mean := float32(0)
	for i, r := range runs {
		rareness := mean
		if i < asked {
			rareness = rarity(1+s.othersWith(a, b, r), halfAt)
			mean += rareness / asked
		}
		rare, length = rare+sqrt(r.weight)*rareness, length+max(r.weight-byChance, 0)*sqrt(rareness)
	}
	return rare, length
}

func (s *searcher) othersWith(a, b *score, r run) int {
	const crowd, quota, near = 2000, 32, 16
	s.seeder.Crowd, s.seeder.Farthest, s.seeder.Within = crowd, near, nil
	var files []int
	for _, seed := range s.seeder.Nearest(lookup(a.changes[r.first:][:min(r.length, tree.Depth)], sketch.Limits{Interval: near, Time: timeLimit}), quota) {
		if file := s.catalog.FileAt(seed.Slot); file != a.file && file != b.file && !slices.Contains(files, file) {
			files = append(files, file)
		}
	}
	return len(files)
}

// linePair is a line of each score.
type linePair struct {
	a, b   int
	weight float32
}

// linePairs returns the lines that the anchors join, those with most first.
func linePairs(a, b *score, anchors []anchor) (pairs []linePair) {
	for _, x := range anchors {
		ours, theirs := int(a.changes[x.a].line), int(b.changes[x.b].line)
		at := slices.IndexFunc(pairs, func(p linePair) bool { return p.a == ours && p.b == theirs })
		if at < 0 {
			at, pairs = len(pairs), append(pairs, linePair{a: ours, b: theirs})
		}
		pairs[at].weight += x.weight
	}
	slices.SortStableFunc(pairs, func(x, y linePair) int { return cmp.Compare(y.weight, x.weight) })
	return pairs
}
