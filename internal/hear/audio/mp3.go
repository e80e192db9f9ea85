package audio

import (
	"bytes"
	"context"
	"encoding/binary"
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
	mix.padded = true
	if err := mix.expect(int64(expected)); err != nil {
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
	held := 0
	for frame := range mpegFrames(data) {
		start := len(stream)
		stream = append(stream, frame...)
		header, _ := parseMPEGFrame(frame)
		if header.layer == 3 && held < maxReach {
			held += silenceIfOrphaned(stream[start:], held)
		}
		if header.rate != 22050 || header.layer != 3 {
			continue
		}
		_, headers := sideInformation(frame)
		reservoir = append(reservoir[len(reservoir)-largeSize:], frame[headers:]...)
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

// maxReach is how many bytes before it a frame may keep its bits in.
const maxReach = 511

// silenceIfOrphaned empties a frame whose bits start further back than the bytes held, as they do where a stream was cut.
// The library would decode it as noise, or fail. It returns the number of bytes that the frame adds to those held.
func silenceIfOrphaned(frame []byte, held int) int {
	start, end := sideInformation(frame)
	if end > len(frame) {
		return 0
	}
	side, shift := frame[start:end], 8
	if isMPEG1(frame) {
		shift = 7
	}
	if reach := int(binary.BigEndian.Uint16(side) >> shift); reach > held {
		clear(side)
		binary.BigEndian.PutUint16(side, uint16(held<<shift)) // so that the library keeps them for the next frame
	}
	return len(frame) - end
}

func isMPEG1(frame []byte) bool { return frame[1]&0x08 != 0 }

// sideInformation returns where a frame of layer III says how to read its bits.
func sideInformation(frame []byte) (start, end int) {
	start = 4
	if checksum := frame[1]&1 == 0; checksum {
		start += 2
	}
	switch mono := frame[3]>>6 == 3; {
	case isMPEG1(frame) && !mono:
		return start, start + 32
	case isMPEG1(frame) || !mono:
		return start, start + 17
	}
	return start, start + 9
}
