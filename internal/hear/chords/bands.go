package chords

import (
	"math"
	"slices"

	"melodyfind/internal/hear/dsp"
	"melodyfind/internal/support/num"
)

// bandCount is the semitones from LowestKey up to 3,700 Hz, above which resampling has cut the sound.
const bandCount = 74

// bands is the amplitude of the partials at each semitone from LowestKey.
type bands [bandCount]float32

func bandsOf(frames [][]partial, tuning float64) []bands {
	spectra := make([]bands, len(frames))
	for i, partials := range frames {
		for _, p := range partials {
			spectra[i].add(p.pitch-float32(tuning)-LowestKey, p.amplitude)
		}
	}
	dropSteadyNoise(spectra)
	evenColour(spectra)
	evenLoudness(spectra)
	return spectra
}

// add gives a partial to the nearest band, or shares it between two if it lies about halfway.
func (b *bands) add(position, amplitude float32) {
	const inTune = 0.3 // semitones
	if below := int(position+1) - 1; below >= 0 && below+1 < bandCount {
		upper := num.Ramp(position-float32(below), inTune, 1-inTune)
		b[below] += amplitude * (1 - upper)
		b[below+1] += amplitude * upper
	}
}

// dropSteadyNoise takes out what sounds all the time, such as mains hum, a fan or a drone.
func dropSteadyNoise(spectra []bands) {
	const always, every = 0.1, 4      // a quantile, taken over every few frames
	const flutter, buried = 1.3, 0.03 // of a band's own floor, and of the highest: what is left below these is the noise too
	var column []float32
	var floors bands
	for band := range floors {
		column = column[:0]
		for i := 0; i < len(spectra); i += every {
			column = append(column, spectra[i][band])
		}
		floors[band] = dsp.Quantile(column, always)
	}
	least := buried * slices.Max(floors[:])
	for i := range spectra {
		for band, floor := range &floors {
			spectra[i][band] -= floor
			if spectra[i][band] < max((flutter-1)*floor, least) {
				spectra[i][band] = 0
			}
		}
	}
}

// evenColour partly levels the recording's mean spectrum, so that neither a booming room nor a thin microphone
// decides which notes are heard, and then compresses it, so that soft notes count beside loud ones.
func evenColour(spectra []bands) {
	const (
		reach     = 9     // semitones either way
		faintest  = 0.003 // share of the strongest region's power, below which a region is raised no further
		levelling = 0.17  // 0.5 would make the spectrum flat
	)
	var power, around, gain bands
	for i := range spectra {
		for band, amplitude := range &spectra[i] {
			power[band] += amplitude * amplitude
		}
	}
	for band := range around {
		for other := max(band-reach, 0); other <= min(band+reach, bandCount-1); other++ {
			around[band] += power[other] * (reach + 1 - num.Abs(float32(other-band)))
		}
	}
	most := slices.Max(around[:])
	if most == 0 {
		return
	}
	for band := range gain {
		gain[band] = float32(math.Pow(float64(around[band]/most+faintest), -levelling))
	}
	for i := range spectra {
		for band, amplitude := range &spectra[i] {
			spectra[i][band] = dsp.Sqrt(amplitude * gain[band])
		}
	}
}

// evenLoudness scales each frame by the strongest bands around it, but does not raise a silence to a passage.
func evenLoudness(spectra []bands) {
	const (
		reach      = 35  // frames either way
		softest    = 0.2 // of the loud passages
		loudFrames = 100 // that those last, in a long recording
	)
	peaks := make([]float32, len(spectra))
	for i := range spectra {
		peaks[i] = slices.Max(spectra[i][:])
	}
	loud := dsp.Quantile(slices.Clone(peaks), max(0.9, 1-loudFrames/float64(len(peaks)+1)))
	if loud == 0 {
		return
	}
	for i := range spectra {
		var level num.Moments
		for j := max(i-reach, 0); j <= min(i+reach, len(peaks)-1); j++ {
			level.Add(peaks[j]*(reach+1-num.Abs(float32(j-i))), peaks[j])
		}
		gain := 1 / max(level.MeanOr(0), softest*loud)
		for band := range spectra[i] {
			spectra[i][band] *= gain
		}
	}
}
