package audio

import (
	"math/bits"
	"slices"
)

// The codes for two channels of which one holds their difference.
const (
	leftSide  = 8
	sideRight = 9
	midSide   = 10
)

// flacFrame is one block of a stream. Each may have its own rate, depth and channels.
type flacFrame struct {
	length, rate, depth, layout int
	channels                    [][]int64
}

// read decodes the frame at the start of data, and returns the number of bytes read.
func (f *flacFrame) read(data []byte, info flacInfo) (size int, ok bool) {
	r := &bitReader{data: data}
	if !f.readHeader(r, info) {
		return r.size(), false
	}
	count := f.layout + 1
	if f.layout >= leftSide {
		count = 2
	}
	f.channels = slices.Grow(f.channels[:0], count)[:count]
	for c := range f.channels {
		f.channels[c] = slices.Grow(f.channels[c][:0], f.length)[:f.length]
		width := f.depth
		if f.layout >= leftSide && (c == 0) == (f.layout == sideRight) {
			width++
		}
		if !readSubframe(r, width, f.channels[c]) {
			return r.size(), false
		}
	}
	r.read(-r.at & 7)
	r.read(16)
	if r.overrun() || flacChecksum(data[:r.size()]) != 0 {
		return r.size(), false
	}
	if f.layout >= leftSide {
		undoStereo(f.layout, f.channels[0], f.channels[1])
	}
	return r.size(), true
}

// readHeader passes over the header's own checksum, as the frame's covers it.
func (f *flacFrame) readHeader(r *bitReader, info flacInfo) bool {
	const sync = 0x7ffc
	if r.read(15) != sync {
		return false
	}
	r.read(1)
	lengthCode, rateCode := r.read(4), r.read(4)
	f.layout, f.depth = int(r.read(4)), [8]int{info.depth, 8, 12, 0, 16, 20, 24, 32}[r.read(3)]
	r.read(1)
	r.read(8 * max(0, bits.LeadingZeros8(^uint8(r.read(8)))-1)) // the frame's number is coded as UTF-8 is
	switch f.length = 1 << lengthCode; lengthCode {
	case 1:
		f.length = 192
	case 2, 3, 4, 5:
		f.length = 144 << lengthCode
	case 6, 7:
		f.length = int(r.read(8*int(lengthCode-5))) + 1
	}
	f.rate = [16]int{info.rate, 88_200, 176_400, 192_000, 8000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 96_000, 1000, 1, 10}[rateCode]
	if width := [16]int{12: 8, 13: 16, 14: 16}[rateCode]; width > 0 { // the table gave only its unit
		f.rate *= int(r.read(width))
	}
	r.read(8)
	return lengthCode > 0 && f.rate > 0 && f.depth > 0 && f.layout <= midSide
}

func (f *flacFrame) scale(channel int, into []float32) {
	unit := 1 / float32(uint64(1)<<(f.depth-1))
	for i, sample := range f.channels[channel] {
		into[i] = float32(sample) * unit
	}
}

var fixedPredictors = [...][]int64{{}, {1}, {2, -1}, {3, -3, 1}, {4, -6, 4, -1}}

func readSubframe(r *bitReader, width int, samples []int64) bool {
	const constant, verbatim, fixed, linear = 0, 1, 8, 32
	kind, wasted := int(r.read(7)), 0
	if r.read(1) == 1 {
		wasted = int(r.unary()) + 1
	}
	if width -= wasted; width <= 0 || wasted < 0 {
		return false
	}
	switch {
	case kind == constant:
		value := r.signed(width)
		for i := range samples {
			samples[i] = value
		}
	case kind == verbatim:
		r.fill(samples, width)
	case kind >= fixed && kind-fixed < len(fixedPredictors) && kind-fixed <= len(samples):
		r.fill(samples[:kind-fixed], width)
		if !predict(r, samples, fixedPredictors[kind-fixed], 0) {
			return false
		}
	case kind >= linear && kind < 2*linear && kind-linear < len(samples):
		weights := make([]int64, kind-linear+1)
		r.fill(samples[:len(weights)], width)
		precision, shift := int(r.read(4))+1, r.signed(5)
		if r.fill(weights, precision); shift < 0 || !predict(r, samples, weights, int(shift)) {
			return false
		}
	default:
		return false
	}
	for i := range samples {
		samples[i] <<= wasted
	}
	return true
}

// predict fills in the samples after the first few: each is a weighted sum of those before it, plus its residual.
func predict(r *bitReader, samples, weights []int64, shift int) bool {
	if !readResiduals(r, samples, len(weights)) {
		return false
	}
	for i := len(weights); i < len(samples); i++ {
		var sum int64
		for j, weight := range weights {
			sum += weight * samples[i-1-j]
		}
		samples[i] += sum >> shift
	}
	return true
}

// readResiduals reads Rice codes into the samples from the given one on.
func readResiduals(r *bitReader, samples []int64, from int) bool {
	method, order := int(r.read(2)), r.read(4)
	size := len(samples) >> order
	if method > 1 || size<<order != len(samples) || size < from {
		return false
	}
	for end := size; end <= len(samples) && !r.overrun(); from, end = end, end+size {
		low := int(r.read(4 + method))
		if escaped := low == 1<<(4+method)-1; escaped {
			r.fill(samples[from:end], int(r.read(5)))
			continue
		}
		for i := from; i < end; i++ {
			folded := r.unary()<<low | r.read(low)
			samples[i] = int64(folded>>1) ^ -int64(folded&1)
		}
	}
	return true
}

func undoStereo(layout int, first, second []int64) {
	for i, a := range first {
		switch b := second[i]; layout {
		case leftSide:
			second[i] = a - b
		case sideRight:
			first[i] = a + b
		case midSide:
			mid := a<<1 | b&1
			first[i], second[i] = (mid+b)>>1, (mid-b)>>1
		}
	}
}

var flacChecksums = func() (table [256]uint16) {
	for b := range table {
		sum := uint16(b) << 8
		for range 8 {
			sum = sum<<1 ^ sum>>15*0x8005
		}
		table[b] = sum
	}
	return table
}()

func flacChecksum(data []byte) (sum uint16) {
	for _, b := range data {
		sum = sum<<8 ^ flacChecksums[byte(sum>>8)^b]
	}
	return sum
}
