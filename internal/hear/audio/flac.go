package audio

import (
	"bytes"
	"context"
	"encoding/binary"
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
