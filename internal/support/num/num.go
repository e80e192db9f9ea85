// Package num holds the small functions that scores are made of.
package num

import "math"

// Moments holds weighted sums, for a mean and a variance.
type Moments struct {
	Weight, Sum, Squares float32
}

func (m *Moments) Add(weight, value float32) {
	m.Weight, m.Sum, m.Squares = m.Weight+weight, m.Sum+weight*value, m.Squares+weight*value*value
}

func (m Moments) Mean() float32 { return m.Sum / m.Weight }

func (m Moments) MeanOr(none float32) float32 {
	if m.Weight == 0 {
		return none
	}
	return m.Mean()
}

func (m Moments) Variance() float32 { return max(m.Squares/m.Weight-Square(m.Mean()), 0) }

// Saturating is 0 at 0, a half at spread, and never reaches 1, so that one blunder cannot outweigh the rest.
func Saturating(x, spread float32) float32 { return x * x / (x*x + spread*spread) }

// Ramp rises from 0 at low to 1 at high.
func Ramp(x, low, high float32) float32 { return min(max((x-low)/(high-low), 0), 1) }

func Square(x float32) float32 { return x * x }

func Abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }

func Log(x float32) float32 { return float32(math.Log(float64(x))) }

func OneIf(condition bool) float32 { return float32(Bit(condition)) }

// Bit is 1 for true. It compiles to no branch.
func Bit(condition bool) uint8 {
	if condition {
		return 1
	}
	return 0
}

// SortByTop sorts keys by their top 32 bits, and keeps the order of equals. The result is keys or spare, which is as long.
// It is a radix sort, several times quicker than comparing for the onsets of a score.
func SortByTop(keys, spare []uint64) []uint64 {
	const digitBits = 10
	var used uint64
	for _, key := range keys {
		used |= key
	}
	for shift := uint(32); shift < 64 && used>>shift != 0; shift += digitBits {
		var next [1 << digitBits]int32
		for _, key := range keys {
			next[key>>shift%(1<<digitBits)]++
		}
		for digit, before := 0, int32(0); digit < len(next); digit++ {
			next[digit], before = before, before+next[digit]
		}
		for _, key := range keys {
			at := &next[key>>shift%(1<<digitBits)]
			spare[*at] = key
			*at++
		}
		keys, spare = spare, keys
	}
	return keys
}
