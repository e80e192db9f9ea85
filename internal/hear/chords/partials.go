package chords

import (
	"math"
	"math/cmplx"
	"slices"

	"melodyfind/internal/hear/dsp"
)

const binHertz = float32(dsp.Rate) / dsp.FFTSize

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

// phaseOf lays a frame's partials on a circle that goes round once a semitone, and returns their sum and their
// total amplitude. The sum points to the tuning, and is as long as the total if all agree on it.
func phaseOf(partials []partial) (sum complex128, total float64) {
	const lowestExact = 55 // the pitch of a lower partial is not measured finely enough
	for _, p := range partials {
		if p.pitch > lowestExact {
			sum += cmplx.Rect(float64(p.amplitude), 2*math.Pi*float64(p.pitch))
			total += float64(p.amplitude)
		}
	}
	return sum, total
}

// tuningOf returns how far the partials lie, on the whole, from the keys at A 440, and how well each frame agrees.
func tuningOf(frames [][]partial) (tuning float64, inTune []float32) {
	phases := make([]complex128, len(frames))
	var all complex128
	for i, partials := range frames {
		if sum, total := phaseOf(partials); total > 0 {
			phases[i] = sum / complex(total, 0)
			// By the root of its loudness, so that talk beside the microphone does not outvote the playing.
			all += phases[i] * complex(math.Sqrt(total), 0)
		}
	}
	angle := cmplx.Phase(all)
	back := cmplx.Rect(1, -angle)
	inTune = make([]float32, len(frames))
	for i, phase := range phases {
		inTune[i] = float32(real(phase * back))
	}
	return angle / (2 * math.Pi), inTune
}
