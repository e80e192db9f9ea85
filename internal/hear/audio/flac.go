package audio

import (
	"bytes"
	"context"
	"io"
	"math/bits"

	"github.com/mewkiz/flac/frame"
	"github.com/mewkiz/flac/meta"
)

func decodeFLAC(ctx context.Context, data []byte) (Clip, error) {
	info, frames := flacParts(data)
	if info == nil {
		return Clip{}, damaged(formatFLAC)
	}
	mix, err := newMixer(int(info.SampleRate), int(info.NChannels))
	if err != nil {
		return Clip{}, err
	}
	if err := mix.checkLength(int64(info.NSamples)); err != nil {
		return Clip{}, err
	}
	scale := 1 / float32(uint64(1)<<(info.BitsPerSample-1))
	for len(frames) > 0 && ctx.Err() == nil {
		block, size := parseFLACFrame(frames, info)
		if frames = frames[size:]; block == nil {
			cutOff, whole := len(frames) == 0, info.NSamples > 0 && uint64(len(mix.clip.Samples)) >= info.NSamples
			if cutOff || whole {
				break
			}
			return Clip{}, damaged(formatFLAC)
		}
		err = mix.add(int(block.BlockSize), func(channel int, into []float32) {
			for i, sample := range block.Subframes[channel].Samples {
				into[i] = float32(sample) * scale
			}
		})
		if err != nil {
			return Clip{}, err
		}
	}
	return mix.clip, nil
}

// flacParts returns the stream's description, nil if it is damaged, and its frames. The other
// metadata is stepped over unparsed, since the library allocates whatever a tag or picture claims.
func flacParts(data []byte) (info *meta.StreamInfo, frames []byte) {
	const headerSize, lastBlock = 4, 0x80
	data = data[len("fLaC"):]
	first, err := meta.New(bytes.NewReader(data))
	if err != nil || first.Type != meta.TypeStreamInfo || first.Parse() != nil {
		return nil, nil
	}
	info, _ = first.Body.(*meta.StreamInfo)
	for last := false; !last && len(data) >= headerSize; {
		last = data[0]&lastBlock != 0
		size := int(data[1])<<16 | int(data[2])<<8 | int(data[3])
		data = data[min(headerSize+size, len(data)):]
	}
	return info, data
}

// parseFLACFrame returns the frame at the start of data, nil if it is damaged, and the number of bytes read.
func parseFLACFrame(data []byte, info *meta.StreamInfo) (block *frame.Frame, size int) {
	header := quietFLACHeader(data)
	rest := bytes.NewReader(data[len(header):])
	var stream io.Reader = rest
	if header != nil {
		stream = io.MultiReader(bytes.NewReader(header), rest)
	}
	block, err := frame.New(stream)
	if err != nil || block.Channels.Count() != int(info.NChannels) {
		return nil, len(data) - rest.Len()
	}
	if block.BitsPerSample == 0 { // the frame leaves it to the stream's description
		block.BitsPerSample = info.BitsPerSample
	}
	err = block.Parse()
	size = len(data) - rest.Len()
	// With a changed header the library's own checksum must fail, so check the original bytes.
	if err != nil && (header == nil || crc(data[:size], 0x8005) != 0) {
		return nil, size
	}
	return block, size
}

// quietFLACHeader returns a stand-in for a frame header that names 24,000 or 176,400 Hz, and otherwise nil.
// The library logs a line to standard error for every such frame. The stand-in names no rate.
func quietFLACHeader(data []byte) []byte {
	if len(data) < 5 || data[2]&0x0f != 0x07 && data[2]&0x0f != 0x02 {
		return nil
	}
	size := 4 + max(1, bits.LeadingZeros8(^data[4])) // the frame's number is coded as UTF-8 is
	if code := int(data[2] >> 4); code == 6 || code == 7 {
		size += code - 5 // the block size follows, in one or two bytes
	}
	if size >= len(data) {
		return nil
	}
	header := bytes.Clone(data[:size])
	header[2] &= 0xf0
	return append(header, byte(crc(header, 0x07<<8)>>8))
}

// crc is FLAC's checksum of 16 bits, or of 8 in the high byte.
func crc(data []byte, polynomial uint16) (sum uint16) {
	for _, b := range data {
		sum ^= uint16(b) << 8
		for range 8 {
			sum = sum<<1 ^ sum>>15*polynomial
		}
	}
	return sum
}
