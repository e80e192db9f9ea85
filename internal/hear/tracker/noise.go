package tracker

import (
	"cmp"
	"math"
	"slices"

	"melodyfind/internal/hear/dsp"
	"melodyfind/internal/support/num"
)

// maxNoise is the most power, as a share of the loud passages', that is taken for noise.
const maxNoise = 0.1

// noiseSpectrum estimates what sounds all the time, such as hiss, fans and mains hum.
func (t *transformer) noiseSpectrum(s signal) spectrum {
	var frames []int
	for i, power := range s.power {
		if power > s.loud*1e-7 { // digital silence says nothing of the room
			frames = append(frames, i)
		}
	}
	throughout := t.quantileSpectrum(s, frames, 0.3)
	slices.SortFunc(frames, func(a, b int) int { return cmp.Compare(s.power[a], s.power[b]) })
	noise := t.quantileSpectrum(s, frames[:len(frames)/10], 0.5)
	var total float32
	for k := range noise {
		// The quietest frames may be a soft note, but that would be missing from the others.
		noise[k] = min(noise[k], 3*throughout[k])
		total += noise[k]
	}
	// What is always there and also loud is a held note.
	if most := maxNoise * s.loud; total > most {
		for k := range noise {
			noise[k] *= most / total
		}
	}
	return noise
}

// quantileSpectrum returns a quantile of each bin over an even sample of the frames.
func (t *transformer) quantileSpectrum(s signal, frames []int, share float64) (result spectrum) {
	const sampled = 12
	if len(frames) == 0 {
		return result
	}
	sample := func(i int) *[windowSize]float32 { return s.window(frames[(2*i+1)*len(frames)/(2*sampled)]) }
	var spectra [sampled / 2][2]spectrum
	for i := range spectra {
		t.spectra(&spectra[i], sample(2*i), sample(2*i+1))
	}
	var column [sampled]float32
	for k := range result {
		for i := range column {
			column[i] = spectra[i/2][i%2][k]
		}
		result[k] = dsp.Quantile(column[:], share)
	}
	return result
}

const (
	// oversubtraction covers the noise's swings about its median.
	oversubtraction = 3
	// noiseWeight is how much of the noise that was taken out still counts against a frame being pitched.
	// Without it, one chance peak left standing would look like a pure tone.
	noiseWeight = 0.2
	// tiltHertz is where harmonics begin to count for less, since the high ones follow the vowel and blur with vibrato.
	tiltHertz = 800
)

var tilt = func() (weights spectrum) {
	for k := range weights {
		weights[k] = float32(1 / math.Hypot(1, float64(k)*rate/fftSize/tiltHertz))
	}
	return weights
}()

// cleaner prepares the spectra of one recording for autocorrelation.
type cleaner struct {
	floor   spectrum // what is taken out
	residue float32  // what counts in its place
}

func newCleaner(noise spectrum) (c cleaner) {
	for k, power := range noise {
		c.floor[k] = oversubtraction * power
		c.residue += noiseWeight * compress(power) * tilt[k]
	}
	return c
}

// clean takes the noise out of a spectrum and scales it so that a periodic sound correlates to 1.
// It returns the power that stood above the noise.
func (c *cleaner) clean(s *spectrum) (power float32) {
	total := c.residue
	for k := range s {
		above := s[k] - c.floor[k]
		above = (above + num.Abs(above)) / 2 // max(above, 0), with no branch
		power += above
		s[k] = compress(above) * tilt[k]
		total += s[k]
	}
	if total > 0 {
		scale := 1 / total
		for k := range s {
			s[k] *= scale
		}
	}
	return power
}

// compress raises a power to 3/4, so that one harmonic that a vowel brings out does not drown the rest.
func compress(power float32) float32 {
	amplitude := dsp.Sqrt(power)
	return amplitude * dsp.Sqrt(amplitude)
}
