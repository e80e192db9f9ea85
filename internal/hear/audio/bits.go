package audio

import (
	"encoding/binary"
	"math/bits"
)

// bitReader reads from the high end of each byte, and gives zeros past the end of its data.
type bitReader struct {
	data []byte
	at   int // in bits
}

// windowBits is the most that can be read at once.
const windowBits = 56

func (r *bitReader) overrun() bool { return r.at > 8*len(r.data) }

// size counts the bytes that have been touched.
func (r *bitReader) size() int { return min((r.at+7)/8, len(r.data)) }

func (r *bitReader) window() uint64 {
	rest := r.data[min(r.at>>3, len(r.data)):]
	if len(rest) < 8 {
		var padded [8]byte
		copy(padded[:], rest)
		rest = padded[:]
	}
	return binary.BigEndian.Uint64(rest) << (r.at & 7)
}

func (r *bitReader) read(n int) uint64 {
	value := r.window() >> uint(64-n)
	r.at += n
	return value
}

func (r *bitReader) signed(n int) int64 { return int64(r.read(n)<<uint(64-n)) >> uint(64-n) }

func (r *bitReader) fill(values []int64, width int) {
	for i := range values {
		values[i] = r.signed(width)
	}
}

// unary counts the zeros before a one.
func (r *bitReader) unary() (zeros uint64) {
	for !r.overrun() {
		run := min(bits.LeadingZeros64(r.window()), windowBits)
		r.at += run
		if zeros += uint64(run); run < windowBits {
			r.at++
			break
		}
	}
	return zeros
}
