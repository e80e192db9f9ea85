// Package naive holds the slow, plainly right definitions that tests compare the real algorithms with.
package naive

import (
	"cmp"
	"iter"
)

// Strings yields every string of at most maxLength symbols from 0 to alphabet-1, the empty one too.
func Strings(alphabet, maxLength int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		for length, count := 0, 1; length <= maxLength; length, count = length+1, count*alphabet {
			for number := range count {
				sequence := make([]int, length)
				for i := range sequence {
					sequence[i], number = number%alphabet, number/alphabet
				}
				if !yield(sequence) {
					return
				}
			}
		}
	}
}

// CommonShape returns the length of the longest prefixes of a and b in which every pair of positions compares alike.
func CommonShape[T cmp.Ordered](a, b []T) int {
	for j := range min(len(a), len(b)) {
		for i := range j {
			if cmp.Compare(a[i], a[j]) != cmp.Compare(b[i], b[j]) {
				return j
			}
		}
	}
	return min(len(a), len(b))
}

// Isomorphic reports whether every pair of positions compares alike in a and b.
func Isomorphic[T cmp.Ordered](a, b []T) bool {
	return len(a) == len(b) && CommonShape(a, b) == len(a)
}

// Find returns the offsets at which a sequence has the shape of a pattern.
func Find[T cmp.Ordered](sequence, pattern []T) (offsets []int) {
	for offset := 0; offset+len(pattern) <= len(sequence); offset++ {
		if CommonShape(sequence[offset:], pattern) == len(pattern) {
			offsets = append(offsets, offset)
		}
	}
	return offsets
}

// Square is an op-square of one sequence.
type Square struct {
	Offset, Period int
}

// Squares returns every op-square of a sequence, longest first and then by offset.
func Squares[T cmp.Ordered](sequence []T) (squares []Square) {
	for period := len(sequence) / 2; period > 0; period-- {
		for offset := 0; offset+2*period <= len(sequence); offset++ {
			if Isomorphic(sequence[offset:offset+period], sequence[offset+period:offset+2*period]) {
				squares = append(squares, Square{offset, period})
			}
		}
	}
	return squares
}
