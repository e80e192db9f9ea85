package index

import "math/bits"

// radixSorter sorts keys, highest digit first, and moves a position along with each. It is stable.
type radixSorter struct {
	spareKeys      []uint64
	sparePositions []uint32
}

const (
	digitBits          = 8
	insertionSortBelow = 40
)

func (s *radixSorter) sort(keys []uint64, positions []uint32) {
	if len(keys) < insertionSortBelow {
		insertionSort(keys, positions)
		return
	}
	var differing uint64
	for _, key := range keys {
		differing |= key ^ keys[0]
	}
	if differing == 0 {
		return
	}
	start := uint32(0)
	for _, end := range s.distribute(keys, positions, uint(max(bits.Len64(differing)-digitBits, 0))) {
		if end-start > 1 {
			s.sort(keys[start:end], positions[start:end])
		}
		start = end
	}
}

// distribute orders the keys by one digit, and returns where each value of the digit ends.
func (s *radixSorter) distribute(keys []uint64, positions []uint32, shift uint) (cursors [1 << digitBits]uint32) {
	shift %= 64 // spares the compiler a check in each loop
	for _, key := range keys {
		cursors[uint8(key>>shift)]++
	}
	total := uint32(0)
	for digit, count := range cursors {
		cursors[digit] = total
		total += count
	}
	s.spareKeys = append(s.spareKeys[:0], keys...)
	s.sparePositions = append(s.sparePositions[:0], positions...)
	for i, key := range s.spareKeys {
		cursor := &cursors[uint8(key>>shift)]
		keys[*cursor], positions[*cursor] = key, s.sparePositions[i]
		*cursor++
	}
	return cursors
}

func insertionSort(keys []uint64, positions []uint32) {
	positions = positions[:len(keys)]
	for i := 1; i < len(keys); i++ {
		key, position := keys[i], positions[i]
		at := i
		for ; at > 0 && keys[at-1] > key; at-- {
			keys[at], positions[at] = keys[at-1], positions[at-1]
		}
		keys[at], positions[at] = key, position
	}
}
