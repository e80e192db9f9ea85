package similar

import (
	"slices"

	"melodyfind/internal/support/num"
)

// gram is a few intervals between changes of pitch, in its high half, and the note that they start at, in its low half.
type gram uint64

const gramIntervals = 4

func (g gram) key() uint32 { return uint32(g >> 32) }
func (g gram) note() int   { return int(uint32(g) >> 8) }
func (g gram) length() int { return int(uint8(g)) }

func gramsOf(notes []note) []gram {
	grams := make([]gram, 0, len(notes))
	var starts [gramIntervals + 1]int
	key, changes := uint32(0), 0
	for i := 1; i < len(notes); i++ {
		if notes[i].pitch == notes[i-1].pitch {
			continue
		}
		copy(starts[:], starts[1:])
		starts[gramIntervals], key = i, key<<8|uint32(notes[i].pitch-notes[i-1].pitch)
		if changes++; changes >= gramIntervals && i-starts[0] < 256 {
			grams = append(grams, gram(key)<<32|gram(starts[0])<<8|gram(i-starts[0]))
		}
	}
	slices.Sort(grams)
	return grams
}

// frame is how the second of two outlines differs from the first.
type frame struct {
	shift uint8   // semitones up, modulo 12
	tempo float32 // the logarithm of how much longer it takes
}

// anchor is a gram that two outlines share.
type anchor struct {
	frame
	a, b   int // its first note in each
	weight float32
}

// anchorsOf passes over grams that either tune has many times.
func anchorsOf(a, b *outline, anchors []anchor) []anchor {
	const mostPairs = 24
	run := func(grams []gram) (n int) {
		for n < len(grams) && grams[n].key() == grams[0].key() {
			n++
		}
		return n
	}
	for ours, theirs := a.grams, b.grams; len(ours) > 0 && len(theirs) > 0; {
		switch {
		case ours[0].key() < theirs[0].key():
			ours = ours[1:]
		case ours[0].key() > theirs[0].key():
			theirs = theirs[1:]
		default:
			m, n := run(ours), run(theirs)
			for pair := 0; pair < m*n && m*n <= mostPairs; pair++ {
				x, y := ours[pair/n], theirs[pair%n]
				seconds := func(t *outline, g gram) float32 { return t.notes[g.note()+g.length()].time - t.notes[g.note()].time }
				anchors = append(anchors, anchor{
					frame: frame{(b.notes[y.note()].class + 12 - a.notes[x.note()].class) % 12, fastLog(seconds(b, y) / seconds(a, x))},
					a:     x.note(), b: y.note(), weight: 1 / float32(max(m, n)),
				})
			}
			ours, theirs = ours[m:], theirs[n:]
		}
	}
	return anchors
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

// overallFrame goes by the time spent on each pitch and by the pace, for variants that have hardly a gram in common.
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
