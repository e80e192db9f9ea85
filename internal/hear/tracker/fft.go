package tracker

import (
	"math"
	"math/bits"
	"math/cmplx"
)

// fftSize is twice a power of four.
const fftSize = 512

var twiddles, bitReversed = func() (twiddles [fftSize]complex128, reversed [fftSize]uint16) {
	for i := range fftSize {
		twiddles[i] = cmplx.Rect(1, -2*math.Pi*float64(i)/fftSize)
		reversed[i] = bits.Reverse16(uint16(i)) >> (16 - bits.Len(fftSize-1))
	}
	return twiddles, reversed
}()

// fft replaces x by its Fourier transform, with bin k at x[bitReversed[k]]. Most of the tracker's time
// goes here, and this fixed-size radix-4 transform is faster than gonum's (see BenchmarkFFT).
func fft(x *[fftSize]complex128) {
	const mask = fftSize - 1 // spares the bounds checks
	for span := fftSize; span > 2; span /= 4 {
		quarter, stride := span/4, fftSize/span
		for j := range quarter {
			w1, w2, w3 := twiddles[j*stride&mask], twiddles[2*j*stride&mask], twiddles[3*j*stride&mask]
			for i := j; i < fftSize; i += span {
				a, b, c, d := &x[i&mask], &x[(i+quarter)&mask], &x[(i+2*quarter)&mask], &x[(i+3*quarter)&mask]
				evenSum, evenDiff, oddSum, oddDiff := *a+*c, *a-*c, *b+*d, *b-*d
				turned := complex(imag(oddDiff), -real(oddDiff))
				*a, *b, *c, *d = evenSum+oddSum, (evenSum-oddSum)*w2, (evenDiff+turned)*w1, (evenDiff-turned)*w3
			}
		}
	}
	for i := 0; i < fftSize-1; i += 2 {
		x[i], x[i+1] = x[i]+x[i+1], x[i]-x[i+1]
	}
}
