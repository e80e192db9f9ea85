package staff

import (
	"math"
	"slices"

	"melodyfind/midi"
)

// lilt is the uneven way in which a player divides beats that are written evenly.
type lilt struct {
	swing  float64   // where the second half of a simple beat starts, or 0 if in the middle
	thirds []float64 // where the thirds of a compound beat start, or nil if evenly
	// inThrees says that a file in a simple metre has triplets throughout, as a jig in 2/4 does.
	inThrees bool
}

// liltOf looks at the notes of each beat that start off it.
func liltOf(p Passage, lag float64) (l lilt) {
	const (
		leastBeats  = 3
		usual       = 0.7 // the share of the divided beats that makes a habit
		earliest    = 0.57
		latest      = 0.72 // a dotted eighth and a sixteenth are at 0.75
		triplets    = 0.3  // the share of the beats in thirds that have all three, from which it is a jig and not swing
		plainlyLate = 0.46 // a second third that starts after this is a dotted figure
	)
	inner, compound := map[float64][]float64{}, false
	for _, note := range p.Around {
		if b, phase, ok := placeOf(p, note.Start-lag); ok && phase > onBeat && phase < 1-onBeat {
			inner[b.start], compound = append(inner[b.start], phase), b.metre.isCompound()
		}
	}
	var late, seconds, lasts []float64
	for _, phases := range inner {
		switch last := phases[len(phases)-1]; {
		case len(phases) == 1 && last > earliest && last < latest:
			late = append(late, last)
		case len(phases) == 2 && math.Abs(phases[0]-0.36) < plainlyLate-0.36 && math.Abs(last-0.68) < 0.065:
			seconds, lasts = append(seconds, phases[0]), append(lasts, last)
		}
	}
	inThirds := len(late) + len(seconds)
	if inThirds < leastBeats || !compound && float64(inThirds) < usual*float64(len(inner)) {
		return l
	}
	if !compound && float64(len(seconds)) < triplets*float64(inThirds) {
		return lilt{swing: median(late)}
	}
	if l.inThrees = !compound; len(seconds) >= leastBeats {
		l.thirds = []float64{0, median(seconds), median(lasts), 1}
	}
	return l
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// points returns where the parts of a beat start, and then 1.
func (l lilt) points(b beat, division int) (points []float64) {
	switch {
	case division == 2 && l.swing > 0 && !b.metre.isCompound():
		return []float64{0, l.swing, 1}
	case division == 3 && l.thirds != nil && b.metre.isCompound():
		return l.thirds
	}
	for i := range division + 1 {
		points = append(points, float64(i)/float64(division))
	}
	return points
}

// inCompoundTime turns each quarter note of the passage's metre into three eighths.
func inCompoundTime(p Passage) Passage {
	m := metreAt(p.Metres, p.Notes[0].Start, wholeBarAt(p.Bars, p.Notes[0].Start).Beats)
	if isSteady := !slices.ContainsFunc(p.Metres, func(other midi.Metre) bool {
		return other.Start > p.Notes[0].Start && other.Start <= p.Notes[len(p.Notes)-1].Start
	}); isSteady && m.unit <= 4 && m.barTicks() <= wholeTicks {
		p.Metres = []midi.Metre{{Beats: 3 * m.barTicks() / m.beatTicks(), Unit: 8}}
	}
	return p
}
