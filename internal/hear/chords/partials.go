package chords

import (
	"math"
	"math/cmplx"
	"slices"

	"melodyfind/internal/hear/dsp"
	"melodyfind/internal/support/num"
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
