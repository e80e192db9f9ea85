package tracker

import (
	"math"
	"slices"

	"melodyfind/internal/hear/dsp"
)

// signal is a recording at the analysis rate, without DC offset or rumble.
type signal struct {
	samples []float32 // with half a window of silence at each end, so that frame i starts at i*hop
	power   []float32 // mean square about the centre of each frame
	loud    float32   // the power of the loud passages, which a click does not move
}

func newSignal(samples []float32) signal {
	s := signal{
		samples: make([]float32, len(samples)+windowSize),
		power:   make([]float32, (len(samples)+hop-1)/hop),
	}
	highPass(s.samples[windowSize/2:], samples)
	for i := range s.power {
		centre := s.window(i)[windowSize/2-hop:][:2*hop]
		s.power[i] = dsp.Dot(centre, centre) / (2 * hop)
	}
	s.loud = loudPower(s.power)
	return s
}

func (s signal) window(frame int) *[windowSize]float32 {
	return (*[windowSize]float32)(s.samples[frame*hop:])
}

// highPass is a second-order Butterworth filter.
func highPass(out, in []float32) {
	const cutoff = 80 // Hz; a lower voice is still heard by its harmonics
	k := math.Tan(math.Pi * cutoff / rate)
	gain := 1 / (1 + math.Sqrt2*k + k*k)
	a1, a2 := 2*(k*k-1)*gain, (1-math.Sqrt2*k+k*k)*gain
	x1, x2 := float64(in[0]), float64(in[0])
	var y1, y2 float64
	for i, sample := range in {
		x := float64(sample)
		y := gain*(x-2*x1+x2) - a2*y2 - a1*y1
		if math.Abs(y) < 1e-12 && math.Abs(y1) < 1e-12 { // a tail left to decay becomes denormal, which is slow
			y, y1 = 0, 0
		}
		x1, x2, y1, y2 = x, x1, y, y1
		out[i] = float32(y)
	}
}

// loudPower returns the power that is reached for half a second in all, or for a quarter of a short recording.
func loudPower(power []float32) float32 {
	const frames = 30
	return dsp.Quantile(slices.Clone(power), max(0.75, 1-frames/float64(len(power))))
}

// levels returns each frame's amplitude as a share of the loudest.
func levels(s signal) []float32 {
	levels := make([]float32, len(s.power))
	if loudest := slices.Max(s.power); loudest > 0 {
		for i, power := range s.power {
			levels[i] = dsp.Sqrt(power / loudest)
		}
	}
	return levels
}
