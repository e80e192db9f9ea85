package oracle

import "slices"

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
