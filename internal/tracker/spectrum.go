package tracker

import (
	"cmp"
	"math"
	"slices"
)

const (
	windowSize = fftSize
	bins       = fftSize / 2
)

// spectrum is power by frequency. Its sum is about the mean square of the samples.
type spectrum [bins]float32

var hann = hannWindow()

func hannWindow() (window [windowSize]float32) {
	n := int(tWin)
	scale := 4 / math.Sqrt(3*float64(n)*fftSize) / 2
	for i := range n {
		window[(windowSize-n)/2+i] = float32(scale * (1 - math.Cos(2*math.Pi*float64(i)/float64(n))) / 2)
	}
	return window
}

// transformer computes spectra and autocorrelations two at a time, as the real and imaginary parts of one transform.
type transformer struct {
	work [fftSize]complex128
}

func (t *transformer) spectra(out *[2]spectrum, first, second *[windowSize]float32) {
	for i := range t.work {
		t.work[i] = complex(float64(first[i]*hann[i]), float64(second[i]*hann[i]))
	}
	fft(&t.work)
	for k := 1; k < bins; k++ {
		up, down := t.work[bitReversed[k]%fftSize], t.work[bitReversed[fftSize-k]%fftSize]
		sum, diff := up+down, up-down
		out[0][k] = float32(real(sum)*real(sum) + imag(diff)*imag(diff))
		out[1][k] = float32(imag(sum)*imag(sum) + real(diff)*real(diff))
	}
}

func (t *transformer) correlations(out *[2]correlation, in *[2]spectrum) {
	t.work[0], t.work[bins] = 0, 0
	for k := 1; k < bins; k++ {
		both := complex(float64(in[0][k]), float64(in[1][k]))
		t.work[k], t.work[fftSize-k] = both, both
	}
	fft(&t.work)
	for lag := range out[0] {
		both := t.work[bitReversed[lag]%fftSize]
		out[0][lag], out[1][lag] = float32(real(both)/2), float32(imag(both)/2)
	}
}

// noiseSpectrum estimates what sounds all the time, such as hiss, fans and mains hum, from the quietest frames.
func (t *transformer) noiseSpectrum(s signal) (noise spectrum) {
	quiet := quietFrames(s)
	spectra := make([][2]spectrum, len(quiet)/2)
	for i := range spectra {
		t.spectra(&spectra[i], s.window(quiet[2*i]), s.window(quiet[2*i+1]))
	}
	var total float32
	column := make([]float32, 2*len(spectra))
	for k := range noise {
		for i := range column {
			column[i] = spectra[i/2][i%2][k]
		}
		noise[k] = quantile(column, 0.5)
		total += noise[k]
	}
	// Where nothing is much quieter than the rest there was no pause, and the "noise" is the tune.
	if most := tNoiseCap * s.loud; total > most {
		for k := range noise {
			noise[k] *= most / total
		}
	}
	return noise
}

// quietFrames returns a few frames from the quietest tenth, leaving out digital silence, which says nothing of the room.
func quietFrames(s signal) []int {
	const wanted = 12
	var frames []int
	for i, power := range s.power {
		if power > s.loud*1e-7 {
			frames = append(frames, i)
		}
	}
	slices.SortFunc(frames, func(a, b int) int { return cmp.Compare(s.power[a], s.power[b]) })
	pool := len(frames) / 10
	picked := make([]int, min(wanted, pool))
	for i := range picked {
		picked[i] = frames[i*pool/len(picked)]
	}
	return picked
}
