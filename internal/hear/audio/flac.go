package audio

import (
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
	scale := 1 / float32(uint64(1)<<(info.depth-1))
	channels := make([][]int64, info.channels)
	for len(frames) > 0 && err == nil && ctx.Err() == nil {
		size, ok := readFLACFrame(frames, info.depth, channels)
		if frames = frames[size:]; !ok {
			cutOff, whole := len(frames) == 0, info.samples > 0 && int64(len(mix.clip.Samples)) >= info.samples
			if cutOff || whole {
				break
			}
			return Clip{}, damaged(formatFLAC)
		}
		err = mix.add(len(channels[0]), func(channel int, into []float32) {
			for i, sample := range channels[channel] {
				into[i] = float32(sample) * scale
			}
		})
	}
	return mix.clip, err
}

// flacParts returns the stream's description and its frames. The other metadata is stepped over.
func flacParts(data []byte) (info flacInfo, frames []byte, ok bool) {
	const headerSize, infoSize, lastBlock = 4, 34, 0x80
	data = data[len("fLaC"):]
	if len(data) < headerSize+infoSize || data[0]&^lastBlock != 0 {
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
