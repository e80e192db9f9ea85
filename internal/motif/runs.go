package motif

import (
	"fmt"
	"iter"
	"slices"

	"melodyfind/index"
	"melodyfind/midi"
	"melodyfind/pitch"
)

func Squares(lines []pitch.Line) (*index.Squares[uint8], error) {
	pitches := make([][]uint8, len(lines))
	for i, line := range lines {
		pitches[i] = pitchesOf(line.Notes)
	}
	tree, err := index.Build(pitches)
	if err != nil {
		return nil, err
	}
	return index.NewSquares(index.NewLCA(tree)), nil
}

// run is a stretch of a line in which every window of two periods is an op-square.
type run struct {
	start, length, period int
}

// runs yields the runs, longest period first, with those of the tree joined where they touch.
// A figure that is played many times over also makes squares of two figures, three and so on:
// of those, only the shortest period of minPeriod notes or more is kept.
func (s *surface) runs(minPeriod int) iter.Seq[run] {
	return func(yield func(run) bool) {
		var open run
		for shifted := range index.NewSquares(s.lca).Runs() {
			first := shifted.First
			if first.Period < minPeriod {
				break
			}
			r := run{start: s.position(first.Place), length: shifted.Count - 1 + 2*first.Period, period: first.Period}
			switch {
			case r.period-s.shortestPeriod(first.Place, r) >= minPeriod: // a shorter period accounts for all of it
			case r.period == open.period && r.start == open.start+open.length-2*open.period+1:
				open.length += shifted.Count
			case open.period > 0 && !yield(open):
				return
			default:
				open = r
			}
		}
		if open.period > 0 {
			yield(open)
		}
	}
}

// shortestPeriod returns the least divisor of a run's period by which the whole run can be shifted onto itself.
func (s *surface) shortestPeriod(at index.Place, r run) int {
	holds := func(period int) bool {
		next := index.Place{Sequence: at.Sequence, Offset: at.Offset + period}
		return s.lca.Of(at, next).Length() >= r.length-period
	}
	shortest := r.period
	for divisor := 1; divisor*divisor <= r.period && divisor < shortest; divisor++ {
		if r.period%divisor != 0 {
			continue
		}
		if holds(divisor) {
			return divisor
		}
		if other := r.period / divisor; other < shortest && holds(other) {
			shortest = other
		}
	}
	return shortest
}

// figureStart picks, of a run's shifted squares, the one that starts most like a phrase, and prefers one that
// leaves room for as many whole figures as the run can hold.
func (s *surface) figureStart(r run) int {
	best, bestFit := r.start, -1.0
	for shift := 0; shift < r.period && shift+2*r.period <= r.length; shift++ {
		start, times := r.start+shift, (r.length-shift)/r.period
		second, end := start+r.period, start+times*r.period
		fit := 1 + s.edge(start) + s.edge(second) + s.edge(end)
		// The outermost notes may have the shape by chance.
		if r.period > 1 {
			fit += oneIf(s.sameInterval(start, second)) + oneIf(s.sameInterval(end-2, end-2-r.period))
		}
		fit *= float64(times)
		if fit > bestFit {
			best, bestFit = start, fit
		}
	}
	return best
}

// Run is a figure that is played several times running, with the same shape each time.
type Run struct {
	index.Square // the first two times
	Times        int
}

// LongestRuns folds shifted squares into runs, and returns at most top of them (0 for all), longest figure first.
// A run that only doubles a listed one in another line is left out.
func LongestRuns(score Score, minPeriod, top int) ([]Run, error) {
	score.Parts = nil
	s, err := newSurface(score)
	if err != nil {
		return nil, err
	}
	var found []Run
	var listed []run
	for r := range s.runs(max(minPeriod, 1)) {
		if s.inOutline(r.start) || slices.ContainsFunc(listed, func(other run) bool { return s.coincide(r, other) }) {
			continue
		}
		start := s.figureStart(r)
		listed = append(listed, r)
		found = append(found, Run{index.Square{Place: s.place(start), Period: r.period}, (r.start + r.length - start) / r.period})
		if len(found) == top {
			break
		}
	}
	return found, nil
}

// coincide reports whether two runs repeat after the same time, and for the most part sound together.
func (s *surface) coincide(a, b run) bool {
	times := func(r run) (from, to, period float64) {
		from = s.notes[r.start].start
		return from, s.soundAt(r.start + r.length - 1).end, s.notes[r.start+r.period].start - from
	}
	fromA, toA, periodA := times(a)
	fromB, toB, periodB := times(b)
	shared := min(toA, toB) - max(fromA, fromB)
	return min(periodA, periodB) > 0.9*max(periodA, periodB) && 2*shared > toA-fromA
}

// shift returns by how many semitones a passage starts above another of the same length,
// and whether all its notes are moved by that much.
func shift(from, to []midi.Note) (semitones int, throughout bool) {
	semitones = int(to[0].Pitch) - int(from[0].Pitch)
	return semitones, slices.EqualFunc(from, to, func(a, b midi.Note) bool {
		return int(b.Pitch)-int(a.Pitch) == semitones
	})
}

// DescribeRun puts into words how a figure of some notes is played over and over in a passage,
// such as "5 times running, each a step lower".
func DescribeRun(passage []midi.Note, notes int) string {
	times := len(passage) / notes
	words, each := fmt.Sprintf("%d times running", times), "each"
	if times == 2 {
		words, each = "twice running", "the second time"
	}
	var moves []int
	literal := true
	for at := notes; at < times*notes; at += notes {
		semitones, throughout := shift(passage[at-notes:at], passage[at:at+notes])
		moves, literal = append(moves, semitones), literal && throughout
	}
	lowest, highest := slices.Min(moves), slices.Max(moves)
	switch {
	case lowest == 0 && highest == 0 && literal:
		return words
	case lowest == 0 && highest == 0:
		return words + ", with other intervals"
	case lowest > 0:
		return fmt.Sprintf("%s, %s %shigher", words, each, intervalName(lowest, highest))
	case highest < 0:
		return fmt.Sprintf("%s, %s %slower", words, each, intervalName(-highest, -lowest))
	}
	return words + ", at changing pitches"
}

// intervalName returns the name, and a space, that fits all moves from least to most semitones, if there is one.
func intervalName(least, most int) string {
	for _, interval := range []struct {
		name        string
		least, most int
	}{
		{"a step ", 1, 2}, {"a third ", 3, 4}, {"a fourth ", 5, 5}, {"a tritone ", 6, 6}, {"a fifth ", 7, 7},
		{"a fourth ", 5, 6}, {"a fifth ", 6, 7}, {"a sixth ", 8, 9}, {"a seventh ", 10, 11}, {"an octave ", 12, 12},
	} {
		if interval.least <= least && most <= interval.most {
			return interval.name
		}
	}
	return ""
}
