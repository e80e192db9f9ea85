package tracker

import (
	"math"
	"slices"
)

// inaudible is the power, as a share of the loud passages', below which a frame is not examined.
const inaudible = 1e-4

// frame is what is heard at one moment.
type frame struct {
	candidates []candidate
	decibels   float32 // of what stands above the noise, relative to the loud passages
}

// analyse finds the candidate pitches of every frame.
func analyse(s signal) []frame {
	var audible []int
	for i, power := range s.power {
		if s.loud > 0 && power > inaudible*s.loud {
			audible = append(audible, i)
		}
	}
	var (
		t            transformer
		spectra      [2]spectrum
		correlations [2]correlation
	)
	cleaner := newCleaner(t.noiseSpectrum(s))
	frames := make([]frame, len(s.power))
	room := make([]candidate, len(audible)*maxCandidates)
	for pair := range slices.Chunk(audible, 2) {
		t.spectra(&spectra, s.window(pair[0]), s.window(pair[len(pair)-1]))
		for j := range spectra {
			power := cleaner.clean(&spectra[j])
			frames[pair[j%len(pair)]].decibels = 10 * float32(math.Log10(float64(power/s.loud)+1e-9))
		}
		t.correlations(&correlations, &spectra)
		for j, i := range pair {
			frames[i].candidates = correlations[j].candidates(room[:0:maxCandidates])
			room = room[maxCandidates:]
		}
	}
	return frames
}
