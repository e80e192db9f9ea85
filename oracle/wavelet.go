package oracle

import "math/bits"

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
