package tracker

import (
	"cmp"
	"slices"

	"melodyfind/internal/hear/dsp"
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
