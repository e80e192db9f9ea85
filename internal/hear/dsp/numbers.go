package dsp

import (
	"math"
	"slices"
)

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
