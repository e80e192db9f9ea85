package tracker

import (
	"math"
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
