package audio

import (
	"bytes"
	"context"
	"io"

	"github.com/hajimehoshi/go-mp3"
)

// mpegFrame is what the four-byte header of a frame of MPEG audio says.
type mpegFrame struct {
	size, samples, rate int
	layer               int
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
	bitRate, padding := 1000*bitRates[data[2]>>4], int(data[2]>>1&1)
	frame.size = frame.samples/8*bitRate/frame.rate + padding
	return frame, bitRate > 0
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

// countMPEGSamples walks the frames up to the first thing that is not one, so that
// a whole album is refused without being decoded.
func countMPEGSamples(data []byte) (samples int) {
	for {
		frame, ok := parseMPEGFrame(data)
		if !ok || frame.size > len(data) {
			return samples
		}
		samples += frame.samples
		data = data[frame.size:]
	}
}

func decodeMP3(ctx context.Context, data []byte) (Clip, error) {
	first, ok := parseMPEGFrame(data)
	if !ok {
		return Clip{}, damaged(formatMP3)
	}
	mix, err := newMixer(first.rate, 2)
	if err != nil {
		return Clip{}, err
	}
	expected := countMPEGSamples(data)
	if err := mix.expect(expected); err != nil {
		return Clip{}, err
	}
	// Hiding Seek keeps the library from scanning the whole file first.
	decoder, err := mp3.NewDecoder(struct{ io.Reader }{bytes.NewReader(data)})
	if err != nil {
		return Clip{}, unsupportedError("this kind of MP3 audio")
	}
	const stride = 4 // the library always gives 16-bit stereo
	block := make([]byte, blockSize*stride)
	for err == nil && ctx.Err() == nil {
		var n int
		n, err = io.ReadFull(decoder, block)
		if err := mix.add(n/stride, func(channel int, into []float32) { readInt16(into, block[2*channel:], stride) }); err != nil {
			return Clip{}, err
		}
	}
	// An error after the last frame is only a trailing tag or a cut.
	if len(mix.clip.Samples) < expected {
		return Clip{}, damaged(formatMP3)
	}
	return mix.clip, nil
}
