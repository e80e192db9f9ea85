package similar

import (
	"cmp"
	"math"
	"slices"

	"melodyfind/internal/search"
	"melodyfind/internal/support/num"
)

// A long outline is aligned in blocks, each in its own frame and against the part of the other where its anchors lie.
// So the work is linear in its length, and the songs of a medley may each have their key and tempo.
const blockNotes, partnerNotes = 240, 480

// likeness is what two outlines have in common.
type likeness struct {
	a, b      *outline
	stretches []stretch
	gain      float32
	// sharedA and sharedB are the shares of each outline's worth that lie in stretches.
	sharedA, sharedB float32
}

func (al *aligner) liken(a, b *outline) likeness {
	l := likeness{a: a, b: b}
	if len(a.notes) == 0 || len(b.notes) == 0 {
		return l
	}
	rest, blocks := anchorsOf(&a.changed, &b.changed), (len(a.notes)+blockNotes-1)/blockNotes
	for i, x := range rest {
		rest[i].a, rest[i].b = int(a.changes[x.a].note), int(b.changes[x.b].note)
	}
	for block := range blocks {
		ours := span{block * len(a.notes) / blocks, (block + 1) * len(a.notes) / blocks}
		count := 0
		for count < len(rest) && rest[count].a < ours.to {
			count++
		}
		for _, s := range slices.Backward(al.alignBlock(a, b, ours, rest[:count])) {
			if last := len(l.stretches) - 1; last >= 0 && l.stretches[last].a.leadsTo(s.a) && l.stretches[last].b.leadsTo(s.b) {
				s.a.from, s.b.from, s.gain, l.stretches = l.stretches[last].a.from, l.stretches[last].b.from, s.gain+l.stretches[last].gain, l.stretches[:last]
			}
			l.stretches = append(l.stretches, s)
		}
		rest = rest[count:]
	}
	l.measure()
	return l
}

// leadsTo reports that a stretch was cut only by the end of its block.
func (s span) leadsTo(next span) bool { return next.from >= s.to && next.from-s.to < reach }

// alignBlock tries the frames that a block's anchors suggest.
func (al *aligner) alignBlock(a, b *outline, ours span, anchors []anchor) (stretches []stretch) {
	const clearFrame = 0.5 // the support of one figure in much the same rhythm
	gain := float32(0)
	try := func(f frame) {
		if g, s := al.alignSpans(a, b, ours, partnerOf(anchors, f, len(b.notes)), f); g > gain {
			gain, stretches = g, s
		}
	}
	f, support := likeliestFrame(anchors)
	isShort := a.strophe && b.strophe
	isWhole := ours == span{0, len(a.notes)}
	if support >= clearFrame || support > 0 && (isShort || isWhole) {
		try(f)
	}
	if isShort || isWhole && support < 2*clearFrame && min(len(a.notes), len(b.notes)) <= shortLine {
		if overall := overallFrame(a, b); support == 0 || !overall.agrees(f) {
			try(overall)
		}
	}
	return stretches
}

// partnerOf returns the notes of the second outline around the middle one of the anchors that agree with a frame.
func partnerOf(anchors []anchor, f frame, notes int) span {
	if notes <= partnerNotes {
		return span{0, notes}
	}
	var places []int
	for _, x := range anchors {
		if f.agrees(x.frame) {
			places = append(places, x.b)
		}
	}
	slices.Sort(places)
	middle := 0
	if len(places) > 0 {
		middle = places[len(places)/2]
	}
	from := min(max(middle-partnerNotes/2, 0), notes-partnerNotes)
	return span{from, from + partnerNotes}
}

// measure sums the stretches, best first. One that goes over notes of b again gains less for them.
// Only the best, and those that chance seldom gives, stay as what the outlines share.
func (l *likeness) measure() {
	slices.SortStableFunc(l.stretches, func(x, y stretch) int { return cmp.Compare(y.gain, x.gain) })
	used, solid := make([]bool, len(l.b.notes)), 0
	byChance := float32(3)
	if l.a.strophe && l.b.strophe {
		byChance = 1
	}
	for i, s := range l.stretches {
		if i == 0 {
			l.gain = openCost
		} else if s.gain <= 0 {
			break
		}
		fresh, freshWorth := 0, float32(0)
		for j := s.b.from; j < s.b.to; j++ {
			if !used[j] {
				used[j], fresh, freshWorth = true, fresh+1, freshWorth+l.b.notes[j].worth
			}
		}
		l.gain += s.gain * (0.3 + 0.7*float32(fresh)/float32(s.b.to-s.b.from))
		if i == 0 || s.gain >= byChance {
			last := l.a.notes[s.a.to-1]
			l.sharedA += (last.before + last.worth - l.a.notes[s.a.from].before) / l.a.worth
			l.sharedB += freshWorth / l.b.worth
			solid++
		}
	}
	l.stretches = l.stretches[:solid]
}

func (l *likeness) passages() (passages []Passage) {
	const maxPassages = 20
	hit := func(t *outline, s span) search.Hit {
		first, last := int(t.notes[s.from].at), int(t.notes[s.to-1].at)
		return search.Hit{Line: t.line, Note: first, Notes: last - first + 1}
	}
	for _, s := range l.stretches[:min(len(l.stretches), maxPassages)] {
		passages = append(passages, Passage{hit(l.a, s.a), hit(l.b, s.b)})
	}
	return passages
}

// strength is the alignment's gain beyond chance, against what two equal outlines would gain. It runs from 0 to about 1.
func (l *likeness) strength() float32 {
	const byChance, caution = 2, 10
	size := caution + 0.8*sqrt(l.a.worth*l.b.worth) + 0.2*min(l.a.worth, l.b.worth)
	return sqrt((l.gain - byChance) / size)
}

func sqrt(x float32) float32 { return float32(math.Sqrt(float64(max(x, 0)))) }

func (l likeness) swapped() likeness {
	l.a, l.b, l.sharedA, l.sharedB, l.stretches = l.b, l.a, l.sharedB, l.sharedA, slices.Clone(l.stretches)
	for i, s := range l.stretches {
		l.stretches[i].a, l.stretches[i].b = s.b, s.a
	}
	return l
}

// frame is how the second of two outlines differs from the first.
type frame struct {
	shift uint8   // semitones up, modulo 12
	tempo float32 // the logarithm of how much longer it takes
}

// anchor is a figure that two scores or outlines share.
type anchor struct {
	frame
	a, b   int // its first change in each
	weight float32
}

// likeliestFrame returns the frame on which most anchors agree, and their weight.
func likeliestFrame(anchors []anchor) (best frame, support float32) {
	const bins, width = 32, 0.1
	var weights [12][bins + 2]float32
	binOf := func(tempo float32) int { return min(max(int(tempo/width+bins/2+1), 1), bins) }
	for _, x := range anchors {
		row, bin := &weights[x.shift], binOf(x.tempo)
		row[bin-1], row[bin], row[bin+1] = row[bin-1]+x.weight*0.7, row[bin]+x.weight, row[bin+1]+x.weight*0.7
	}
	for _, x := range anchors {
		if weight := weights[x.shift][binOf(x.tempo)]; weight > support {
			best, support = x.frame, weight
		}
	}
	var tempo num.Moments
	for _, x := range anchors {
		if best.agrees(x.frame) {
			tempo.Add(x.weight, x.tempo)
		}
	}
	best.tempo = tempo.MeanOr(0)
	return best, support
}

func (f frame) agrees(other frame) bool {
	return f.shift == other.shift && num.Abs(f.tempo-other.tempo) < 0.15
}

// overallFrame goes by the time spent on each pitch and by the pace, for variants that have hardly a figure in common.
func overallFrame(a, b *outline) frame {
	const mostFromLength = 0.3
	pace := b.pace - a.pace
	length := fastLog((b.notes[len(b.notes)-1].time + 1) / (a.notes[len(a.notes)-1].time + 1))
	return frame{likeliestShift(&a.classes, &b.classes), pace + min(max(length-pace, -mostFromLength), mostFromLength)/2}
}

// likeliestShift returns the semitones by which the pitch classes of b lie above those of a, given how much each has of each.
func likeliestShift(a, b *[12]float32) (best uint8) {
	most := float32(0)
	for shift := range uint8(12) {
		fit := float32(0)
		for class := range uint8(12) {
			fit += sqrt(a[class] * b[(class+shift)%12])
		}
		if fit > most {
			most, best = fit, shift
		}
	}
	return best
}
