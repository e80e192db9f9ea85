package similar

import (
	"math/bits"

	"melodyfind/internal/support/num"
)

// An alignment goes through the notes of one outline in order, and matches stretches of them with stretches anywhere
// in the other. It gains the worth of each pair of notes of one pitch class, and pays for the notes that it steps
// over, for steps that take another time, and for each new stretch. Only such pairs have a cell, about one in six.

// Costs, in the worth of one plain note.
const (
	openCost  = 4   // of a stretch
	driftCost = 4   // more, in two strophes, for one that pairs the start of one with the end of the other
	edgeBonus = 1.6 // for pairing the first notes of both outlines
	endBonus  = 2   // and the last

	skipCost   = 0.15 // for the worth of the notes that are stepped over
	stepCost   = 0.05 // for each of them
	unevenCost = 0.15 // for each that one outline has more than the other
	octaveCost = 1
	timeCost   = 0.9  // of a step that takes e times as long, or more
	lengthCost = 0.15 // and of a note that does
)

// span is a range of an outline's notes.
type span struct{ from, to int }

// stretch is a matched passage.
type stretch struct {
	a, b span
	gain float32
}

type cell struct {
	score  float32
	a, b   int32
	before int32 // the cell of the pair before, or none
	opens  bool  // a stretch
}

const none = -1

type aligner struct {
	table   []cell
	rows    [reach + 1][]int32 // for the last few notes of a, the cell of each note of b
	byClass [12][]int32
	recent  [][12]uint8 // for each note of b and each class, which of the last few notes have it
}

// alignSpans returns the stretches of the best alignment, and its score.
func (al *aligner) alignSpans(a, b *outline, ours, theirs span, f frame) (float32, []stretch) {
	al.prepare(b, theirs, f.shift)
	drift := driftCost * num.OneIf(a.strophe && b.strophe)
	best, last := float32(-openCost), int32(none) // of the alignments that end before this note
	for i := ours.from; i < ours.to; i++ {
		x, row := &a.notes[i], al.rows[i%len(al.rows)]
		rowBest, rowLast := best, last
		for _, at := range al.byClass[x.class] {
			j := theirs.from + int(at)
			y := &b.notes[j]
			c := cell{score: best - openCost, a: int32(i), b: int32(j), before: last, opens: true}
			if i < 3 && j < 3 {
				c.score, c.before = edgeBonus-openCost, none
			} else if best <= 0 {
				c.score, c.before = -openCost, none
			}
			c.score -= drift * num.Abs(x.before/a.worth-y.before/b.worth)
			for back := range min(reach, i-ours.from) {
				p := &a.notes[i-1-back]
				for earlier := al.recent[at][p.class]; earlier != 0; earlier &= earlier - 1 {
					other := bits.TrailingZeros8(earlier)
					q, from := &b.notes[j-1-other], al.rows[(i-1-back)%len(al.rows)][int(at)-1-other]
					if score := al.table[from].score - costOfStep(p, x, q, y, back, other, f.tempo); score > c.score {
						c.score, c.before, c.opens = score, from, false
					}
				}
			}
			c.score += gainOfPair(x, y, f.tempo)
			row[at], al.table = int32(len(al.table)), append(al.table, c)
			if i == len(a.notes)-1 && j == len(b.notes)-1 {
				c.score += endBonus
			}
			if c.score > rowBest {
				rowBest, rowLast = c.score, row[at]
			}
		}
		best, last = rowBest, rowLast
	}
	return best + openCost, al.trace(a, last, drift == 0)
}

// costOfStep is for going on from the pair p, q to the pair x, y, over some notes of each outline.
func costOfStep(p, x, q, y *note, ours, theirs int, tempo float32) float32 {
	late := num.Abs(y.since[theirs] - x.since[ours] - tempo)
	if late > 1 {
		late = 1
	}
	cost := skipCost*(x.before-p.before-p.worth+y.before-q.before-q.worth) + timeCost*late + stepCosts[ours][theirs]
	if x.pitch-p.pitch != y.pitch-q.pitch {
		cost += octaveCost
	}
	return cost
}

var stepCosts = func() (costs [reach][reach]float32) {
	for ours := range reach {
		for theirs := range reach {
			costs[ours][theirs] = stepCost*float32(ours+theirs) + unevenCost*float32(max(ours-theirs, theirs-ours))
		}
	}
	return costs
}()

// gainOfPair leans to the lesser worth of the two notes.
func gainOfPair(x, y *note, tempo float32) float32 {
	return (x.worth+y.worth)/2 - num.Abs(x.worth-y.worth)/4 - lengthCost*min(num.Abs(y.wait-x.wait-tempo), 1)
}

// prepare sorts the notes of b by the class that they would have in a's key.
func (al *aligner) prepare(b *outline, theirs span, shift uint8) {
	size := theirs.to - theirs.from
	if len(al.recent) < size {
		al.recent = make([][12]uint8, size)
		for i := range al.rows {
			al.rows[i] = make([]int32, size)
		}
	}
	for class := range al.byClass {
		al.byClass[class] = al.byClass[class][:0]
	}
	al.table = al.table[:0]
	notes := b.notes[theirs.from:theirs.to]
	for at := range notes {
		class := (notes[at].class + 12 - shift) % 12
		al.byClass[class], al.recent[at] = append(al.byClass[class], int32(at)), [12]uint8{}
		for back := range min(reach, at) {
			al.recent[at][(notes[at-1-back].class+12-shift)%12] |= 1 << back
		}
	}
}

// trace returns the stretches that lead to a cell, the last first. Chance carries a stretch on past its true ends
// at almost no gain, so each may be trimmed to the part that gains at a fair rate.
func (al *aligner) trace(a *outline, last int32, trim bool) (stretches []stretch) {
	const fairRate = 0.15
	for last != none {
		end := al.table[last]
		excess := func(c cell) float32 { return c.score - fairRate*a.notes[c.a].before }
		start, peak, from, to := end, end, end, end
		for {
			if excess(start) > excess(peak) {
				peak = start
			}
			if excess(peak)-excess(start) >= excess(to)-excess(from) {
				from, to = start, peak
			}
			if start.opens {
				break
			}
			start = al.table[start.before]
		}
		if !trim {
			from, to = start, end
		}
		s := stretch{a: span{int(from.a), int(to.a) + 1}, b: span{int(from.b), int(to.b) + 1}, gain: end.score}
		if last = start.before; last != none {
			s.gain -= al.table[last].score
		}
		stretches = append(stretches, s)
	}
	return stretches
}
