package oracle

import (
	"encoding/binary"
	"math/bits"
)

const (
	// maxNarrowAlphabet leaves the top bit of each byte free, so that one subtraction compares eight symbols.
	maxNarrowAlphabet = 128
	// maxScan keeps the count of any scan within one byte.
	maxScan = 255

	eachByte    = 0x0101010101010101
	eachTopBit  = 0x8080808080808080
	wordSymbols = 8
)

// blockedCounts answers range counts from a table of running totals a block, and scans what is left over.
type blockedCounts struct {
	symbols []byte   // with spare capacity, so that a scan may read a whole word at the end
	below   []uint32 // below[block*stride+s] counts the symbols under s before that block
	stride  int
	// A block is longer than the alphabet, so the table takes at most four bytes a symbol.
	blockBits uint
}

func newBlockedCounts[T Integer](sequence []T, lowest T, alphabet int) *blockedCounts {
	b := &blockedCounts{symbols: make([]byte, len(sequence), len(sequence)+wordSymbols), stride: alphabet + 1}
	b.blockBits = uint(max(bits.Len(uint(alphabet)), 5))
	b.below = make([]uint32, 0, (len(sequence)>>b.blockBits+1)*b.stride)
	var seen [maxNarrowAlphabet + 1]uint32
	for position, value := range sequence {
		if position&(1<<b.blockBits-1) == 0 {
			total := uint32(0)
			for _, count := range seen[:b.stride] {
				b.below = append(b.below, total)
				total += count
			}
		}
		symbol := byte(value - lowest)
		b.symbols[position] = symbol
		seen[symbol]++
	}
	return b
}

func (b *blockedCounts) phi(from, to int) Char {
	symbol := b.symbols[to]
	if to-from <= min(1<<b.blockBits, maxScan) {
		return b.scan(from, to, symbol)
	}
	before, upTo := b.countBefore(from, symbol), b.countBefore(to, symbol)
	return Char{Less: upTo.Less - before.Less, Equal: upTo.Equal - before.Equal}
}

// countBefore counts from the start of the sequence, by way of the nearest start of a block.
func (b *blockedCounts) countBefore(position int, symbol byte) Char {
	block := min(position+1<<b.blockBits/2, len(b.symbols)-1) >> b.blockBits
	totals, start := b.below[block*b.stride+int(symbol):], block<<b.blockBits
	char := Char{Less: int(totals[0]), Equal: int(totals[1] - totals[0])}
	if start <= position {
		rest := b.scan(start, position, symbol)
		return Char{Less: char.Less + rest.Less, Equal: char.Equal + rest.Equal}
	}
	excess := b.scan(position, start, symbol)
	return Char{Less: char.Less - excess.Less, Equal: char.Equal - excess.Equal}
}

// scan counts directly, in a range of at most maxScan symbols.
func (b *blockedCounts) scan(from, to int, symbol byte) Char {
	repeated := uint64(symbol) * eachByte
	var atLeast, above uint64 // a counter in each byte
	for at := from; at < to; at += wordSymbols {
		counted := uint64(eachByte)
		if left := to - at; left < wordSymbols {
			counted >>= 8 * uint(wordSymbols-left)
		}
		difference := (binary.LittleEndian.Uint64(b.symbols[at:at+wordSymbols]) | eachTopBit) - repeated
		atLeast += difference >> 7 & counted
		above += (difference - eachByte) >> 7 & counted
	}
	return Char{Less: to - from - sumBytes(atLeast), Equal: sumBytes(atLeast - above)}
}

func sumBytes(word uint64) int { return int(word * eachByte >> 56) }

// waveletMatrix answers range counts with one bit vector for each bit of a symbol, highest first.
// Each level lists the symbols of the one above in a stable order, those with a 0 bit before those with a 1.
type waveletMatrix struct {
	levels []waveletLevel
}

type waveletLevel struct {
	words      []uint64
	onesBefore []uint32 // for each word
	zeros      int
}

// newWaveletMatrix overwrites symbols.
func newWaveletMatrix(symbols []int, alphabet int) *waveletMatrix {
	w := &waveletMatrix{}
	ones := make([]int, 0, len(symbols))
	for bit := bits.Len(uint(alphabet-1)) - 1; bit >= 0; bit-- {
		words := len(symbols)/64 + 1
		level := waveletLevel{words: make([]uint64, words), onesBefore: make([]uint32, words)}
		ones = ones[:0]
		for position, symbol := range symbols {
			if symbol>>bit&1 == 1 {
				level.words[position/64] |= 1 << (position % 64)
				ones = append(ones, symbol)
			} else {
				symbols[level.zeros] = symbol
				level.zeros++
			}
		}
		copy(symbols[level.zeros:], ones)
		for word := 1; word < words; word++ {
			level.onesBefore[word] = level.onesBefore[word-1] + uint32(bits.OnesCount64(level.words[word-1]))
		}
		w.levels = append(w.levels, level)
	}
	return w
}

func (l *waveletLevel) rank(position int) int {
	earlier := l.words[position/64] & (1<<(position%64) - 1)
	return int(l.onesBefore[position/64]) + bits.OnesCount64(earlier)
}

// phi follows the symbol at to down the levels; the range shrinks to the symbols that share its bits so far.
func (w *waveletMatrix) phi(from, to int) Char {
	less := 0
	for i := range w.levels {
		level := &w.levels[i]
		onesFrom, onesTo := level.rank(from), level.rank(to)
		if level.words[to/64]>>(to%64)&1 == 1 {
			less += (to - onesTo) - (from - onesFrom)
			from, to = level.zeros+onesFrom, level.zeros+onesTo
		} else {
			from, to = from-onesFrom, to-onesTo
		}
	}
	return Char{Less: less, Equal: to - from}
}
