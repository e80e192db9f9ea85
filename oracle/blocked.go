package oracle

import "encoding/binary"

const (
	// maxNarrowAlphabet leaves the top bit of each byte free, so that one subtraction compares eight symbols.
	maxNarrowAlphabet = 128
	// blockSize keeps the count of any scan within one byte.
	blockSize = 256

	eachByte    = 0x0101010101010101
	eachTopBit  = 0x8080808080808080
	wordSymbols = 8
)

// blockedCounts answers range counts from a table of running totals a block, and scans what is left over.
type blockedCounts struct {
	symbols []byte   // with spare capacity, so that a scan may read a whole word at the end
	below   []uint32 // below[block*stride+s] counts the symbols under s before that block
	stride  int
}

func newBlockedCounts[T Integer](sequence []T, lowest T, alphabet int) *blockedCounts {
	b := &blockedCounts{symbols: make([]byte, len(sequence), len(sequence)+wordSymbols), stride: alphabet + 1}
	b.below = make([]uint32, 0, (len(sequence)/blockSize+1)*b.stride)
	var seen [maxNarrowAlphabet + 1]uint32
	for position, value := range sequence {
		if position%blockSize == 0 {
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
	if to-from < blockSize {
		return b.scan(from, to, symbol)
	}
	firstBlock, lastBlock := (from+blockSize-1)/blockSize, to/blockSize
	head, tail := b.scan(from, firstBlock*blockSize, symbol), b.scan(lastBlock*blockSize, to, symbol)
	first, last := b.below[firstBlock*b.stride+int(symbol):], b.below[lastBlock*b.stride+int(symbol):]
	less, atMost := int(last[0]-first[0]), int(last[1]-first[1])
	return Char{Less: head.Less + less + tail.Less, Equal: head.Equal + atMost - less + tail.Equal}
}

// scan counts directly, in a range shorter than a block.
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
