package tracker

import (
	"math"

	"melodyfind/internal/hear/dsp"
	"melodyfind/internal/support/num"
)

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
