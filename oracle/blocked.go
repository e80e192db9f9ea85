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
