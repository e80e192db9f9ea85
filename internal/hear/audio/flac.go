package audio

import (
	"bytes"
	"context"
	"encoding/binary"
	"math/bits"
)

// FLAC (RFC 9639) is read here because mewkiz/flac keeps samples in 32 bits, where a 32-bit stereo file needs 33.

// flacInfo is what the first block of a stream says.
type flacInfo struct {
	rate, channels, depth int
	samples               int64 // 0 if not known
}

func decodeFLAC(ctx context.Context, data []byte) (Clip, error) {
	info, frames, ok := flacParts(data)
	if !ok {
		return Clip{}, damaged(formatFLAC)
	}
	mix, err := newMixer(info.rate, info.channels)
	if err != nil {
		return Clip{}, err
	}
	if err := mix.expect(info.samples); err != nil {
		return Clip{}, err
	}
	var frame flacFrame
	for left := info.samples; len(frames) > 0 && ctx.Err() == nil; {
		if next, rest, ok := flacParts(afterTags(frames)); ok { // another file was joined on
			info, frames, left = next, rest, next.samples
			continue
		}
		size, ok := frame.read(frames, info)
		if frames = frames[size:]; !ok {
			if cutOff, whole := len(frames) == 0, info.samples > 0 && left <= 0; cutOff || whole {
				break
			}
			return Clip{}, damaged(formatFLAC)
		}
		left -= int64(frame.length)
		if err := mix.change(frame.rate, len(frame.channels)); err != nil {
			return Clip{}, err
		}
		if err := mix.add(frame.length, frame.scale); err != nil {
			return Clip{}, err
		}
	}
	return mix.whole(), nil
}

// flacParts returns the stream's description and its frames. The other metadata is stepped over.
func flacParts(data []byte) (info flacInfo, frames []byte, ok bool) {
	const headerSize, infoSize, lastBlock = 4, 34, 0x80
	data, ok = bytes.CutPrefix(data, []byte("fLaC"))
	if !ok || len(data) < headerSize+infoSize || data[0]&^lastBlock != 0 {
		return info, nil, false
	}
	packed := binary.BigEndian.Uint64(data[headerSize+10:])
	info = flacInfo{rate: int(packed >> 44), channels: int(packed>>41&7) + 1, depth: int(packed>>36&31) + 1, samples: int64(packed & (1<<36 - 1))}
	for last := false; !last && len(data) >= headerSize; {
		last = data[0]&lastBlock != 0
		size := int(data[1])<<16 | int(data[2])<<8 | int(data[3])
		data = data[min(headerSize+size, len(data)):]
	}
	return info, data, true
}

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
