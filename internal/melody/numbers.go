package melody

import (
	"math"
	"slices"
)

// A score has thousands of notes and each has dozens of these, so they are rough and quick.

// log2 is within 0.09 of the logarithm of a positive number.
func log2(x float32) float32 { return float32(int32(math.Float32bits(x))-127<<23) / (1 << 23) }

// logistic turns log odds into a chance, to within 0.002.
func logistic(odds float32) float32 {
	power := clamp(-odds*math.Log2E, 30) + 127
	whole := int32(power)
	fraction := power - float32(whole)
	return 1 / (1 + math.Float32frombits(uint32(whole)<<23)*(1+fraction*(0.66+0.34*fraction)))
}

func clamp(x, limit float32) float32 { return lesser(greater(x, -limit), limit) }

// lesser and greater leave out what min and max do for NaN. They choose between integers, which takes no branch.
func lesser(a, b float32) float32 { return either(a < b, a, b) }

func greater(a, b float32) float32 { return either(a > b, a, b) }

func either(first bool, a, b float32) float32 {
	chosen, other := math.Float32bits(b), math.Float32bits(a)
	if first {
		chosen = other
	}
	return math.Float32frombits(chosen)
}

// squash keeps a value between -1 and 1, and is a half at half.
func squash(x, half float32) float32 {
	return x / (math.Float32frombits(math.Float32bits(x)&^(1<<31)) + half)
}

// pace puts seconds on a scale from -1, for none, through 0 for an ordinary note, to 1.
func pace(seconds float32) float32 { return 2*squash(seconds, 0.3) - 1 }

func flag(condition bool) float32 { return either(condition, 1, 0) }

// resized returns room for some values, in the memory of a slice if they fit. They are not cleared.
func resized[T any](old []T, count int) []T { return slices.Grow(old[:0], count)[:count] }
