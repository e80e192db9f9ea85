package chords

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

	"melodyfind/internal/hear/dsp"
)

const (
	// windowSize spans 128 ms, which parts the harmonics of a low chord and still shows ten notes a second.
	windowSize = 1024
	bins       = windowSize/2 + 1
	binHertz   = float32(dsp.Rate) / windowSize
)

// partial is a peak of a spectrum.
type partial struct {
	pitch     float32 // a fractional MIDI note number
	amplitude float32 // above the noise around it
}

var hann = func() (window [windowSize]float64) {
	for i := range window {
		window[i] = (1 - math.Cos(2*math.Pi*float64(i)/windowSize)) * 2 / windowSize
	}
	return window
}()

// analyser finds the partials of one frame after another.
type analyser struct {
	fft      *fourier.FFT
	windowed [windowSize]float64
	spectrum [bins]complex128
}

func findPartials(samples []float32) [][]partial {
	a := &analyser{fft: fourier.NewFFT(windowSize)}
	frames := make([][]partial, (len(samples)+hop-1)/hop)
	var found []partial
	for i := range frames {
		found = a.partials(found[:0], samples, i*hop)
		frames[i] = slices.Clone(found)
	}
	return frames
}

// partials appends those of the window about a sample, lowest first.
func (a *analyser) partials(found []partial, samples []float32, centre int) []partial {
	const (
		lowestBin  = 6   // 47 Hz
		reach      = 12  // bins either way, over which the noise is measured
		noiseShare = 0.8 // of that, which is taken off a peak
	)
	for i := range a.windowed {
		a.windowed[i] = 0
		if at := centre - windowSize/2 + i; at >= 0 && at < len(samples) {
			a.windowed[i] = float64(samples[at]) * hann[i]
		}
	}
	a.fft.Coefficients(a.spectrum[:], a.windowed[:])
	// On the root of the amplitude a peak is nearly a parabola, and adds little to the mean around it.
	var roots [bins]float32
	var sums [bins + 1]float32
	for k, c := range a.spectrum {
		roots[k] = float32(math.Sqrt(math.Sqrt(real(c)*real(c) + imag(c)*imag(c))))
		sums[k+1] = sums[k] + roots[k]
	}
	for k := lowestBin; k < bins-1; k++ {
		before, at, after := roots[k-1], roots[k], roots[k+1]
		if at <= before || at < after {
			continue
		}
		from, to := max(k-reach, 2), min(k+reach+1, bins)
		noise := (sums[to] - sums[from]) / float32(to-from)
		offset := (after - before) / (2 * ((at - before) + (at - after)))
		top := at + (after-before)*offset/4
		if amplitude := top*top - noiseShare*noise*noise; amplitude > 0 {
			found = append(found, partial{dsp.NoteNumber((float32(k) + offset) * binHertz), amplitude})
		}
	}
	return found
}
