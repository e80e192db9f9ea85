package audio

import (
	"bytes"
	"context"
	"io"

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
	if info.NSamples > MaxSeconds*uint64(info.SampleRate) {
		return Clip{}, errTooLong
	}
	scale := 1 / float32(uint64(1)<<(info.BitsPerSample-1))
	for stream := bytes.NewReader(frames); stream.Len() > 0 && ctx.Err() == nil; {
		block, err := nextFLACFrame(stream, info)
		if err != nil {
			cutOff, whole := stream.Len() == 0, info.NSamples > 0 && uint64(len(mix.clip.Samples)) >= info.NSamples
			if cutOff || whole {
				break
			}
			return Clip{}, err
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

func nextFLACFrame(stream io.Reader, info *meta.StreamInfo) (*frame.Frame, error) {
	block, err := frame.New(stream)
	if err != nil || block.Channels.Count() != int(info.NChannels) {
		return nil, damaged(formatFLAC)
	}
	if block.BitsPerSample == 0 { // the frame leaves it to the stream's description
		block.BitsPerSample = info.BitsPerSample
	}
	if block.Parse() != nil {
		return nil, damaged(formatFLAC)
	}
	return block, nil
}
