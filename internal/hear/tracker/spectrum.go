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

// hann spans 56 ms, three periods of the lowest pitch. The zeros around it keep long lags from wrapping round.
var hann = func() (window [windowSize]float32) {
	const span = 448
	scale := 1 / math.Sqrt(3*span*fftSize)
	for i := range span {
		window[(windowSize-span)/2+i] = float32(scale * (1 - math.Cos(2*math.Pi*float64(i)/span)))
	}
	return window
}()

// taper is how a steady tone's correlation falls with lag, by the window alone.
var taper = func() (taper correlation) {
	const reach = 6 // bins either side of the tone
	var tone [windowSize]float32
	for i := range tone {
		tone[i] = [4]float32{1, 0, -1, 0}[i%4] // falls in the middle bin
	}
	var spectra [2]spectrum
	new(transformer).spectra(&spectra, &tone, &tone)
	for lag := range taper {
		var sum, total float32
		for k := -reach; k <= reach; k++ {
			weight := compress(spectra[0][bins/2+k])
			sum += weight * float32(real(twiddles[k*lag&(fftSize-1)]))
			total += weight
		}
		taper[lag] = sum / total
	}
	return taper
}()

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
		both, scale := t.work[bitReversed[lag]%fftSize], 1/(2*taper[lag])
		out[0][lag], out[1][lag] = float32(real(both))*scale, float32(imag(both))*scale
	}
}
