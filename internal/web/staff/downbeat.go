package staff

import "math"

const (
	placeTicks = wholeTicks / 16
	// Other bar lines must fit this much better than the file's, so that music which is merely syncopated keeps those.
	betterIfDoubted, betterIfTrusted = 1.25, 2.5
)

// lateness returns the seconds from the file's bar lines to the music's, which put its long notes on strong beats.
// They differ where a file starts with an upbeat and does not say so, or was played in after a count of its own.
func lateness(p Passage, lag float64) float64 {
	whole := wholeBarAt(p.Bars, p.Notes[0].Start)
	m := metreAt(p.Metres, p.Notes[0].Start, whole.Beats)
	places := m.barTicks() / placeTicks
	if m.barTicks()%placeTicks != 0 {
		return 0
	}
	weights := make([]float64, places)
	for _, note := range p.All {
		if in := wholeBarAt(p.Bars, note.Start-lag); in.Beats == whole.Beats {
			place := int(math.Round(max(0, note.Start-lag-in.Start) / in.Length * float64(places)))
			weights[place%places] += min(note.End-note.Start, max(in.Length/2, 1))
		}
	}
	fit := func(shift int) (sum float64) {
		for place := range places {
			sum += weights[(place+shift)%places] * strength(place*placeTicks, m.beatTicks(), m.barTicks())
		}
		return sum
	}
	best, bestFit := 0, betterIfTrusted*fit(0)
	if p.MayHideUpbeat {
		bestFit = betterIfDoubted * fit(0)
	}
	for shift := 1; shift < places; shift++ {
		if f := fit(shift); f > bestFit {
			best, bestFit = shift, f
		}
	}
	return whole.Length * float64(best) / float64(places)
}
