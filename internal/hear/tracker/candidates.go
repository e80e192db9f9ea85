package tracker

import (
	"math"
	"math/bits"
	"math/cmplx"

	"melodyfind/internal/hear/dsp"
	"melodyfind/internal/support/num"
)

const (
	lowestHertz, highestHertz = 55, 3600

	maxLag        = rate/lowestHertz + 1
	maxCandidates = 6

	// A peak counts if it is at least minPeak and comes after a fall to maxTrough. Rumble has ripples, but no such fall.
	minPeak, maxTrough = 0.12, 0.1

	// A sound that repeats after one period does so after two and three as well. So a peak loses a share of
	// its strength to each of the two highest before it, once they reach rivalFrom of its height.
	rivalFrom, firstRivalCost, secondRivalCost = 0.75, 0.38, 0.2

	// longLagCost is lost at the longest lag, where so few periods fit the window that noise can match by chance.
	longLagCost = 0.15
)

// correlation says how like itself a frame is after each lag, in samples.
type correlation [maxLag + 2]float32

// candidate is a pitch that a frame may have.
type candidate struct {
	pitch    float32 // MIDI note number
	strength float32 // 1 for a perfectly periodic sound, less for noise or a likely wrong octave
}

// candidates appends the strongest peaks of r to found, as many as it has room for.
func (r *correlation) candidates(found []candidate) []candidate {
	var first, second float32 // the highest peaks so far
	lag := 1
	for lag < maxLag && r[lag] > maxTrough {
		lag++
	}
	for lag++; lag <= maxLag; lag++ {
		if r[lag] < minPeak || r[lag] <= r[lag-1] || r[lag] < r[lag+1] {
			continue
		}
		offset, height := interpolate(r[lag-1], r[lag], r[lag+1])
		period := float32(lag) + offset
		if period*highestHertz < rate {
			continue
		}
		height = min(height, 1)
		firstRival, secondRival := num.Ramp(first/height, rivalFrom, 1), num.Ramp(second/height, rivalFrom, 1)
		strength := height * (1 - firstRivalCost*firstRival - secondRivalCost*secondRival)
		strength -= longLagCost * period * period / (maxLag * maxLag)
		found = keepStrongest(found, candidate{dsp.NoteNumber(rate / period), strength})
		first, second = max(first, height), max(second, min(first, height))
	}
	return found
}

// interpolate finds the top of a peak from three values about it. It fits a cosine,
// which stays exact for a whistle whose period is under three samples.
func interpolate(before, at, after float32) (offset, height float32) {
	cosine := (before + after) / (2 * at)
	if cosine > 0.7 || cosine <= -1 { // a parabola is as good on a broad peak, and cheaper
		offset = (after - before) / (2 * (2*at - before - after))
		return offset, at + (after-before)*offset/4
	}
	quadrature := (after - before) / (2 * dsp.Sqrt(1-cosine*cosine))
	return float32(math.Atan(float64(quadrature/at)) / math.Acos(float64(cosine))), dsp.Sqrt(at*at + quadrature*quadrature)
}

// keepStrongest adds c to found, in place of the weakest if there is no room.
func keepStrongest(found []candidate, c candidate) []candidate {
	if len(found) < cap(found) {
		return append(found, c)
	}
	weakest := 0
	for i := range found {
		if found[i].strength < found[weakest].strength {
			weakest = i
		}
	}
	if c.strength > found[weakest].strength {
		found[weakest] = c
	}
	return found
}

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
