package audio

import (
	"bytes"
	"iter"
)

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
