package audio

import (
	"bytes"
	"context"
	"io"

	"github.com/hajimehoshi/go-mp3"
)

const errUnusualMP3 = unsupportedError("this kind of MP3 audio")

func decodeMP3(ctx context.Context, data []byte) (Clip, error) {
	first, ok := parseMPEGFrame(data)
	if !ok {
		return Clip{}, damaged(formatMP3)
	}
	mix, err := newMixer(first.rate, 2)
	if err != nil {
		return Clip{}, err
	}
	expected := 0
	for range mpegFrames(data) {
		expected += first.samples
	}
	if err := mix.expect(expected); err != nil {
		return Clip{}, err
	}
	stream, err := repackMP3(data)
	if err != nil {
		return Clip{}, err
	}
	decoder, err := mp3.NewDecoder(bytes.NewBuffer(stream))
	if err != nil {
		return Clip{}, errUnusualMP3
	}
	const stride = 4 // the library always gives 16-bit stereo
	buffer := make([]byte, blockSize*stride)
	for left := expected; left > 0 && err == nil && ctx.Err() == nil; left -= blockSize {
		block := buffer[:min(left, blockSize)*stride]
		if _, err := io.ReadFull(decoder, block); err != nil {
			return Clip{}, damaged(formatMP3)
		}
		err = mix.add(len(block)/stride, func(channel int, into []float32) { readInt16(into, block[2*channel:], stride) })
	}
	return mix.clip, err
}

// repackMP3 returns the frames alone, in a form that go-mp3 reads correctly.
//
// At 22,050 Hz and some bit rates the library overlooks a frame's padding byte, and then decodes the following frames,
// which reach back into this one for their bits, as noise. Such a frame is moved up to a bit rate that needs no
// padding, and the room gained is filled with the bytes that the following frames expect to find before them.
func repackMP3(data []byte) ([]byte, error) {
	const (
		padded    = 0x02
		largest   = 0xe0 // the bit-rate index of 160 kbit/s
		largeSize = 522
		reach     = 255
	)
	stream := make([]byte, 0, len(data))
	reservoir := make([]byte, largeSize)
	for frame := range mpegFrames(data) {
		start := len(stream)
		stream = append(stream, frame...)
		header, _ := parseMPEGFrame(frame)
		if header.rate != 22050 || header.layer != 3 {
			continue
		}
		reservoir = append(reservoir[len(reservoir)-largeSize:], frame[mpeg2HeadersSize(frame):]...)
		if frame[2]&padded == 0 || 144*header.bitRate/header.rate%2 == 1 {
			continue
		}
		room := largeSize - len(frame)
		if room < reach {
			return nil, errUnusualMP3
		}
		stream[start+2] = largest | frame[2]&0x0f&^padded
		stream = append(stream, reservoir[len(reservoir)-room:]...)
	}
	return stream, nil
}

// mpeg2HeadersSize counts the header, checksum and side information of a frame of MPEG-2 layer III.
func mpeg2HeadersSize(frame []byte) int {
	size := 4 + 17
	if mono := frame[3]>>6 == 3; mono {
		size = 4 + 9
	}
	if checksum := frame[1]&1 == 0; checksum {
		size += 2
	}
	return size
}
