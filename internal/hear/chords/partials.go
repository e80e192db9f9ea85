package chords

import (
	"math"
	"slices"

	"melodyfind/internal/hear/dsp"
)

const binHertz = float32(dsp.Rate) / dsp.FFTSize

// partial is a peak of a spectrum.
type partial struct {
	pitch     float32 // a fractional MIDI note number
	amplitude float32 // above the noise around it
}

func findPartials(samples []float32) [][]partial {
	meter := dsp.NewSpectrometer(dsp.FFTSize)
	frames := make([][]partial, (len(samples)+hop-1)/hop)
	var found []partial
	for i := range frames {
		found = appendPartials(found[:0], meter.Powers(samples, i*hop))
		frames[i] = slices.Clone(found)
	}
	return frames
}

// appendPartials gives the lowest first.
func appendPartials(found []partial, powers *[dsp.Bins]float64) []partial {
	const (
		lowestBin  = 6   // 47 Hz
		reach      = 12  // bins either way, over which the noise is measured
		noiseShare = 0.8 // of that, which is taken off a peak
	)
	// On the root of the amplitude a peak is nearly a parabola, and adds little to the mean around it.
	var roots [dsp.Bins]float32
	var sums [dsp.Bins + 1]float32
	for k, power := range powers {
		roots[k] = float32(math.Sqrt(math.Sqrt(power)))
		sums[k+1] = sums[k] + roots[k]
	}
	for k := lowestBin; k < dsp.Bins-1; k++ {
		before, at, after := roots[k-1], roots[k], roots[k+1]
		if at <= before || at < after {
			continue
		}
		from, to := max(k-reach, 2), min(k+reach+1, dsp.Bins)
		noise := (sums[to] - sums[from]) / float32(to-from)
		offset := (after - before) / (2 * ((at - before) + (at - after)))
		top := at + (after-before)*offset/4
		if amplitude := top*top - noiseShare*noise*noise; amplitude > 0 {
			found = append(found, partial{dsp.NoteNumber((float32(k) + offset) * binHertz), amplitude})
		}
	}
	return found
}
