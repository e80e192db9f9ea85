package index

import (
	"math/bits"

	"melodyfind/internal/support/num"
	"melodyfind/internal/support/parallel"
)

// A key packs the first prefixLength characters of a suffix's code into 64 bits, so that keys sort as leaves do.
//
// Among suffixes that agree so far, the character at depth d is told apart by 2·Less + min(Equal, 1), which is
// at most 2d. Its field is just wide enough to leave all ones free for "the suffix has ended". The character
// at depth 0 is always the same and needs no field.
const prefixLength = 16

// fieldShift[d] is the position of the lowest bit of the field for depth d.
var fieldShift = [prefixLength]uint8{64, 62, 59, 56, 52, 48, 44, 40, 35, 30, 25, 20, 15, 10, 5, 0}

// fieldAt[z] is the depth whose field holds the bit that has z bits above it.
var fieldAt = func() (depths [65]uint8) {
	for z := range depths {
		for depths[z] < prefixLength && int(fieldShift[depths[z]]) >= 64-z {
			depths[z]++
		}
	}
	return depths
}()

// deepen moves each character of a key one field down. Fields of one width move together.
func deepen(key uint64) uint64 {
	const (
		depths1to2  = 1<<64 - 1<<59
		depths3to6  = 1<<59 - 1<<44
		depths7to14 = 1<<44 - 1<<5
	)
	return key&depths1to2>>3 | key&depths3to6>>4 | key&depths7to14>>5
}

const (
	// The first pass of the sort spreads the suffixes by the fields of their first bucketDepth characters.
	bucketDepth   = 6
	maxBucketBits = 16
	// minSpan is the least work that is worth another goroutine.
	minSpan = 1 << 14
)

// sortByPrefix fills in the leaves, ordered by key and then by position, and returns their keys.
// The keys have capacity for a word for each slot of the text, which the next step reuses.
func (t *Tree[T]) sortByPrefix() []uint64 {
	slots := len(t.arrays.Text)
	leaves := make([]uint32, slots-t.Sequences())
	keys := make([]uint64, len(leaves), slots)
	bucketBits := min(maxBucketBits, bits.Len(uint(slots)))
	shift := uint(64 - bucketBits)

	spans := parallel.Split(slots, minSpan)
	cursors := make([][]uint32, len(spans))
	parallel.Each(len(spans), func(s int) {
		counts := make([]uint32, 1<<bucketBits)
		t.eachKey(spans[s], bucketDepth, func(_ int, key uint64) { counts[key>>shift]++ })
		cursors[s] = counts
	})
	buckets := placeBuckets(cursors)
	parallel.Each(len(spans), func(s int) {
		cursor := cursors[s]
		t.eachKey(spans[s], prefixLength, func(position int, key uint64) {
			cursor[key>>shift]--
			at := cursor[key>>shift]
			keys[at], leaves[at] = key, uint32(position)
		})
	})
	parallel.EachWith(len(buckets), func(sorter *radixSorter, b int) {
		sorter.sort(keys[buckets[b].From:buckets[b].To], leaves[buckets[b].From:buckets[b].To])
	})
	t.arrays.Leaves = leaves
	return keys
}

// placeBuckets replaces each span's count for each bucket with the end of its share of that bucket,
// and returns the buckets that need sorting.
func placeBuckets(counts [][]uint32) []parallel.Span {
	var buckets []parallel.Span
	end := uint32(0)
	for bucket := range counts[0] {
		start := end
		for _, span := range counts {
			end += span[bucket]
			span[bucket] = end
		}
		if end-start > 1 {
			buckets = append(buckets, parallel.Span{From: int(start), To: int(end)})
		}
	}
	return buckets
}

// eachKey visits the suffixes that start in a span, last first, with keys that are right up to a depth.
// A suffix's key is that of the next suffix, corrected for one more value in front.
func (t *Tree[T]) eachKey(span parallel.Span, depth int, visit func(position int, key uint64)) {
	text := t.arrays.Text
	key, length := uint64(0), 0
	for position := min(span.To+depth, len(text)) - 1; position >= span.From; position-- {
		if t.isSeparator(uint32(position)) {
			key, length = 0, 0
			continue
		}
		length = min(length+1, depth)
		window := text[position : position+length]
		var above, equal uint64
		for d := 1; d < len(window); d++ {
			shift := fieldShift[d%prefixLength] % 64
			above |= uint64(num.Bit(window[d] > window[0])) << shift
			equal |= uint64(num.Bit(window[d] == window[0])) << shift
		}
		key = (deepen(key) + 2*above) | equal
		if position < span.To {
			ended := uint64(1)<<fieldShift[length-1] - 1
			visit(position, key|ended)
		}
	}
}

// prefixPartings returns the depth at which each leaf parts from the one before it, up to prefixLength.
func prefixPartings(keys []uint64) []uint32 {
	partings := make([]uint32, len(keys))
	spans := parallel.Split(len(keys), minSpan)
	parallel.Each(len(spans), func(s int) {
		for leaf := max(spans[s].From, 1); leaf < spans[s].To; leaf++ {
			agreed := fieldAt[bits.LeadingZeros64(keys[leaf]^keys[leaf-1])]
			length := fieldAt[63-min(bits.TrailingZeros64(^keys[leaf]), 63)] + 1
			if keys[leaf] == 1<<64-1 {
				length = 1
			}
			partings[leaf] = uint32(min(agreed, length))
		}
	})
	return partings
}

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
