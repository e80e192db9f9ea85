package similar

import "melodyfind/internal/support/num"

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
