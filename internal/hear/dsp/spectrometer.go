package dsp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
)

// FFTSize spans 128 ms, which parts the harmonics of a low chord and still shows ten notes a second.
const FFTSize = 1024

// Bins is the number of frequencies in a spectrum, from 0 to half the Rate.
const Bins = FFTSize/2 + 1

// Spectrometer measures one frame after another through a Hann window.
type Spectrometer struct {
	fft      *fourier.FFT
	window   []float64
	windowed [FFTSize]float64
	spectrum [Bins]complex128
	powers   [Bins]float64
}

// NewSpectrometer takes the samples in the window, up to FFTSize.
func NewSpectrometer(size int) *Spectrometer {
	s := &Spectrometer{fft: fourier.NewFFT(FFTSize), window: make([]float64, size)}
	for i := range s.window {
		s.window[i] = (1 - math.Cos(2*math.Pi*float64(i)/float64(size))) * 2 / float64(size)
	}
	return s
}

// Powers returns the squared amplitudes about a sample. They hold until the next call.
func (s *Spectrometer) Powers(samples []float32, centre int) *[Bins]float64 {
	for i, weight := range s.window {
		s.windowed[i] = 0
		if at := centre - len(s.window)/2 + i; at >= 0 && at < len(samples) {
			s.windowed[i] = float64(samples[at]) * weight
		}
	}
	for k, c := range s.fft.Coefficients(s.spectrum[:], s.windowed[:]) {
		s.powers[k] = real(c)*real(c) + imag(c)*imag(c)
	}
	return &s.powers
}

// Quantile returns the value that the given share of values lie below. It reorders them.
func Quantile(values []float32, share float64) float32 {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return values[int(share*float64(len(values)-1)+0.5)]
}

func Sqrt(x float32) float32 { return float32(math.Sqrt(float64(x))) }

// NoteNumber returns the fractional MIDI pitch of a frequency.
func NoteNumber(hertz float32) float32 {
	return 69 + 12/math.Ln2*float32(math.Log(float64(hertz)/440))
}

// Hertz returns the frequency of a fractional MIDI pitch.
func Hertz(pitch float32) float32 { return 440 * float32(math.Exp2(float64(pitch-69)/12)) }
