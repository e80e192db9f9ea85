package audio

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"io"
	"iter"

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
	mix.padded = true
	var frames [][]byte // of one rate
	for frame := range mpegFrames(data) {
		header, _ := parseMPEGFrame(frame)
		if header.rate != mix.clip.Rate {
			if err := cmp.Or(addMP3(ctx, mix, frames), mix.change(header.rate, 2)); err != nil {
				return Clip{}, err
			}
			frames = nil
		}
		frames = append(frames, frame)
		if err := mix.checkLength(int64(len(frames) * header.samples)); err != nil {
			return Clip{}, err
		}
	}
	err = addMP3(ctx, mix, frames)
	return mix.whole(), err
}

func addMP3(ctx context.Context, mix *mixer, frames [][]byte) (err error) {
	stream, err := repackMP3(frames)
	if err != nil {
		return err
	}
	// The library indexes out of range on some damaged files.
	defer func() {
		if recover() != nil {
			err = damaged(formatMP3)
		}
	}()
	decoder, err := mp3.NewDecoder(bytes.NewBuffer(stream))
	if err != nil {
		return errUnusualMP3
	}
	const stride = 4 // the library always gives 16-bit stereo
	first, _ := parseMPEGFrame(stream)
	buffer, left := make([]byte, blockSize*stride), len(frames)*first.samples
	for err = mix.expect(int64(left)); left > 0 && err == nil && ctx.Err() == nil; left -= blockSize {
		block := buffer[:min(left, blockSize)*stride]
		if _, err := io.ReadFull(decoder, block); err != nil {
			return damaged(formatMP3)
		}
		err = mix.add(len(block)/stride, func(channel int, into []float32) { readInt16(into, block[2*channel:], stride) })
	}
	return err
}

// repackMP3 returns the frames alone, in a form that go-mp3 reads correctly.
//
// At 22,050 Hz and some bit rates the library overlooks a frame's padding byte, and then decodes the following frames,
// which reach back into this one for their bits, as noise. Such a frame is moved up to a bit rate that needs no
// padding, and the room gained is filled with the bytes that the following frames expect to find before them.
func repackMP3(frames [][]byte) (stream []byte, _ error) {
	const (
		padded    = 0x02
		largest   = 0xe0 // the bit-rate index of 160 kbit/s
		largeSize = 522
		reach     = 255
	)
	reservoir := make([]byte, largeSize)
	held := 0
	for _, frame := range frames {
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

// mpegFrame is what the four-byte header of a frame of MPEG audio says.
type mpegFrame struct {
	size, samples, rate int
	layer, bitRate      int
}

// Kilobits a second, by bit-rate index.
var (
	mpeg1Layer2Rates = [16]int{0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384}
	mpeg1Layer3Rates = [16]int{0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320}
	mpeg2Rates       = [16]int{0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160}
)

// parseMPEGFrame reads a header of layer II or III. Layer I is left out: nothing records it,
// and its header starts as UTF-16 text with a byte-order mark does.
func parseMPEGFrame(data []byte) (frame mpegFrame, ok bool) {
	if len(data) < 4 || data[0] != 0xff || data[1]&0xe0 != 0xe0 {
		return frame, false
	}
	const mpeg1 = 3
	version := data[1] >> 3 & 3
	divisor := [4]int{4, 0, 2, 1}[version]
	frame = mpegFrame{samples: 1152, rate: [4]int{44100, 48000, 32000}[data[2]>>2&3], layer: 4 - int(data[1]>>1&3)}
	bitRates := &mpeg2Rates
	switch {
	case divisor == 0 || frame.rate == 0 || frame.layer != 2 && frame.layer != 3:
		return frame, false
	case version == mpeg1 && frame.layer == 2:
		bitRates = &mpeg1Layer2Rates
	case version == mpeg1:
		bitRates = &mpeg1Layer3Rates
	case frame.layer == 3:
		frame.samples = 576
	}
	frame.rate /= divisor
	frame.bitRate = 1000 * bitRates[data[2]>>4]
	padding := int(data[2] >> 1 & 1)
	frame.size = frame.samples/8*frame.bitRate/frame.rate + padding
	return frame, frame.bitRate > 0
}

// mpegFrameSize returns the size of the frame that data starts with, or 0.
func mpegFrameSize(data []byte) int {
	if frame, ok := parseMPEGFrame(data); ok {
		return frame.size
	}
	return 0
}

// startsMPEG looks for a frame that is followed by another or by the end of the data.
func startsMPEG(data []byte) bool {
	first, ok := parseMPEGFrame(data)
	if !ok || len(data) < first.size+4 {
		return ok
	}
	second, ok := parseMPEGFrame(data[first.size:])
	return ok && second.rate == first.rate
}

// mpegFrames yields the whole frames, stepping over tags and damage between them. It takes several to change the rate.
func mpegFrames(data []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		last, _ := parseMPEGFrame(data)
		for rest, inStep := data, true; len(rest) > 0; {
			frame, ok := parseMPEGFrame(rest)
			inStep = ok && frame.size <= len(rest) && (frame.rate == last.rate && (inStep || startsMPEG(rest)) || startsFrames(rest, mpegFrameSize))
			if !inStep {
				rest = rest[1:]
				rest = rest[min(uint(bytes.IndexByte(rest, 0xff)), uint(len(rest))):]
				continue
			}
			if !yield(rest[:frame.size]) {
				return
			}
			rest, last = rest[frame.size:], frame
		}
	}
}
