package lead

import (
	"math"

	"melodyfind/internal/hear/dsp"
)

const (
	below, above = 13, 37 // semitones that a key sees: from half its pitch to its eighth harmonic
	bands        = (below + keys + above) * thirds
)

// windowSizes are in samples. The short one follows a voice, and the long one parts the notes of a chord.
var windowSizes = [...]int{dsp.FFTSize / 2, dsp.FFTSize}

// spectrum has a value for each band and window, the windows of a band being side by side.
type spectrum [bands * len(windowSizes)]float32

func spectraOf(samples []float32) []spectrum {
	var edges [bands][2]float64 // in bins of the transform, of which a band has at least one
	for band := range edges {
		centre := float64(dsp.Hertz(PitchOf(float32(band))-below)) * dsp.FFTSize / dsp.Rate
		half := max(centre*(math.Exp2(1.0/(24*thirds))-1), 0.5)
		edges[band] = [2]float64{min(centre+0.5-half, dsp.FFTSize/2), min(centre+0.5+half, dsp.FFTSize/2)}
	}
	spectra := make([]spectrum, len(samples)/hop)
	for w, size := range windowSizes {
		meter := dsp.NewSpectrometer(size)
		var sums [dsp.FFTSize/2 + 2]float64
		upTo := func(edge float64) float64 {
			bin := int(edge)
			return sums[bin] + (sums[bin+1]-sums[bin])*(edge-float64(bin))
		}
		for t := range spectra {
			for bin, power := range meter.Powers(samples, t*hop) {
				sums[bin+1] = sums[bin] + power
			}
			for band, edge := range edges {
				spectra[t][band*len(windowSizes)+w] = float32(upTo(edge[1]) - upTo(edge[0]))
			}
		}
	}
	compress(spectra)
	return spectra
}

// compress takes the logarithm of each power over the mean power nearby, and brings it to about -1 to 2.
func compress(spectra []spectrum) {
	const nearby, faint = 50, 1e-3 // frames either way, and the share of their power below which all is alike
	sums := make([]float64, len(spectra)+1)
	for t := range spectra {
		sums[t+1] = sums[t]
		for i := len(windowSizes) - 1; i < len(spectra[t]); i += len(windowSizes) {
			sums[t+1] += float64(spectra[t][i]) / bands
		}
	}
	for t := range spectra {
		from, to := max(t-nearby, 0), min(t+nearby+1, len(spectra))
		floor := faint*(sums[to]-sums[from])/float64(to-from) + 1e-20
		for i, power := range &spectra[t] {
			spectra[t][i] = float32(math.Log(1+float64(power)/floor))/4 - 0.5
		}
	}
}
