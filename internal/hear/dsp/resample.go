// Package dsp holds the signal processing that every way of hearing shares.
package dsp

import "math"

// Rate is the samples a second at which recordings are analysed.
const Rate = 8000

const (
	// lobes is the reach of the resampling filter either way, in samples at the lower of the two rates.
	lobes = 8
	// phases is the number of positions between two input samples that have a filter of their own.
	phases = 32
)

// Resample converts samples from one rate to another with a windowed sinc. It may share its argument.
func Resample(samples []float32, from, to int) []float32 {
	if from <= 0 {
		return nil
	}
	if from == to {
		return samples
	}
	stretch := max(1, float64(from)/float64(to))
	reach := 2 * int(math.Ceil(lobes*stretch/2))
	var filters [phases][]float32
	out := make([]float32, (int64(len(samples))*int64(to)+int64(from)-1)/int64(from))
	edge := make([]float32, 2*reach)
	for i := range out {
		position := int64(i) * int64(from) * phases / int64(to)
		first, phase := int(position/phases)-reach+1, position%phases
		if filters[phase] == nil {
			filters[phase] = sincFilter(reach, stretch, float64(phase)/phases)
		}
		if first >= 0 && first+2*reach <= len(samples) {
			out[i] = Dot(filters[phase], samples[first:])
			continue
		}
		// Holding the end samples keeps a DC offset from becoming a step.
		for j := range edge {
			edge[j] = samples[min(max(first+j, 0), len(samples)-1)]
		}
		out[i] = Dot(filters[phase], edge)
	}
	return out
}

// sincFilter returns 2*reach taps that sum to 1, centred offset samples after tap reach-1.
func sincFilter(reach int, stretch, offset float64) []float32 {
	taps := make([]float32, 2*reach)
	var sum float32
	for i := range taps {
		distance := float64(i-reach+1) - offset
		taps[i] = 1
		if x := math.Pi * distance / stretch; x != 0 {
			taps[i] = float32(math.Sin(x) / x * (1 + math.Cos(math.Pi*distance/float64(reach))) / 2)
		}
		sum += taps[i]
	}
	for i := range taps {
		taps[i] /= sum
	}
	return taps
}

// Dot multiplies taps, whose number is a multiple of four, with the start of samples.
func Dot(taps, samples []float32) float32 {
	var a, b, c, d float32
	samples = samples[:len(taps)]
	for i := 0; i < len(taps)-3; i += 4 {
		a += taps[i] * samples[i]
		b += taps[i+1] * samples[i+1]
		c += taps[i+2] * samples[i+2]
		d += taps[i+3] * samples[i+3]
	}
	return a + b + c + d
}
