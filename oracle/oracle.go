// Package oracle describes integer sequences by the order of their values alone.
//
// Two sequences are order-isomorphic when every pair of positions compares the same way in both.
// The terms are those of Crochemore et al., "Order-Preserving Suffix Trees and Their Algorithmic
// Applications", with positions counted from 0.
package oracle

import "slices"

// Integer is any integer type.
type Integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr
}

// Char is one character of a code: how many earlier values are smaller than a value, and how many equal it.
type Char struct {
	Less, Equal int
}

// Code returns φ of every position. Sequences are order-isomorphic exactly when their codes are equal.
// It takes O(n log n) time.
func Code[T Integer](sequence []T) []Char {
	oracle := New(sequence)
	code := make([]Char, len(sequence))
	for position := range code {
		code[position] = oracle.Phi(0, position)
	}
	return code
}

// Last returns the last character of a sequence's code, or the zero Char if it is empty. It takes O(n) time and no memory.
func Last[T Integer](sequence []T) (char Char) {
	for i, last := 0, len(sequence)-1; i < last; i++ {
		if sequence[i] < sequence[last] {
			char.Less++
		}
		if sequence[i] == sequence[last] {
			char.Equal++
		}
	}
	return char
}

// Shape returns the smallest sequence of non-negative integers that is order-isomorphic to the given one:
// each value is replaced by the number of distinct smaller values. It takes O(n log n) time.
func Shape[T Integer](sequence []T) []int {
	distinct := slices.Compact(slices.Sorted(slices.Values(sequence)))
	shape := make([]int, len(sequence))
	for position, value := range sequence {
		shape[position], _ = slices.BinarySearch(distinct, value)
	}
	return shape
}

// Isomorphic reports whether two sequences have the same shape. It takes O(n log n) time.
func Isomorphic[A, B Integer](a []A, b []B) bool {
	return len(a) == len(b) && slices.Equal(Shape(a), Shape(b))
}

// Oracle gives any character of the code of any suffix of one sequence, without storing those codes.
// It is safe for concurrent use.
type Oracle struct {
	// Exactly one is set: blocked counts are several times faster, but only fit small alphabets.
	narrow *blockedCounts
	wide   *waveletMatrix
	length int
}

// New prepares the oracle of a sequence of fewer than 2³² values, in O(n) space. It takes O(n) time
// if the values span less than 128, as pitches do, and otherwise O(n log n). The sequence is not retained.
func New[T Integer](sequence []T) *Oracle {
	if len(sequence) == 0 {
		return &Oracle{narrow: newBlockedCounts(sequence, 0, 0)}
	}
	lowest, highest := slices.Min(sequence), slices.Max(sequence)
	// Subtracting as uint64 gives the true span even where it overflows T.
	if span := uint64(highest) - uint64(lowest); span < maxNarrowAlphabet {
		return &Oracle{narrow: newBlockedCounts(sequence, lowest, int(span)+1), length: len(sequence)}
	}
	shape := Shape(sequence)
	alphabet := slices.Max(shape) + 1
	if alphabet <= maxNarrowAlphabet {
		return &Oracle{narrow: newBlockedCounts(shape, 0, alphabet), length: len(sequence)}
	}
	return &Oracle{wide: newWaveletMatrix(shape, alphabet), length: len(sequence)}
}

// Phi compares the value at position with those from suffix up to just before it. Both count from the
// start of the sequence, and unless 0 ≤ suffix ≤ position < n the result is the zero Char.
// It takes O(1) time for up to 128 distinct values, and O(log σ) for σ beyond that.
func (o *Oracle) Phi(suffix, position int) Char {
	if uint(position) >= uint(o.length) || uint(suffix) > uint(position) {
		return Char{}
	}
	if o.narrow != nil {
		return o.narrow.phi(suffix, position)
	}
	return o.wide.phi(suffix, position)
}
