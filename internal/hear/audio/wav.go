package audio

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

// WAV is read here because go-audio/wav reads float, A-law and mu-law samples as integers,
// and knows neither RF64 nor a data chunk whose length was never filled in.

const (
	codecPCM        = 1
	codecFloat      = 3
	codecALaw       = 6
	codecMuLaw      = 7
	codecExtensible = 0xfffe

	riffHeaderSize  = 12
	chunkHeaderSize = 8
)

var le = binary.LittleEndian

// wavLayout is what the fmt chunk says about the samples.
type wavLayout struct {
	codec, channels, rate int
	width                 int // bytes in one sample of one channel
}

func decodeWAV(ctx context.Context, data []byte) (Clip, error) {
	if bytes.HasPrefix(data, []byte("RIFX")) {
		return Clip{}, unsupportedError("big-endian WAV audio")
	}
	header, samples := wavChunks(data)
	layout, err := parseLayout(header)
	if err != nil {
		return Clip{}, err
	}
	mix, err := newMixer(layout.rate, layout.channels)
	if err != nil {
		return Clip{}, err
	}
	read := sampleReaderFor(layout.codec, layout.width)
	if read == nil {
		return Clip{}, unsupportedError(fmt.Sprintf("WAV audio in codec 0x%04x", layout.codec))
	}
	stride := layout.width * layout.channels
	if err := mix.expect(len(samples) / stride); err != nil {
		return Clip{}, err
	}
	for len(samples) >= stride && err == nil && ctx.Err() == nil {
		length := min(blockSize, len(samples)/stride)
		err = mix.add(length, func(channel int, into []float32) { read(into, samples[channel*layout.width:], stride) })
		samples = samples[length*stride:]
	}
	return mix.clip, err
}

// wavChunks returns the bodies of the fmt and data chunks, or as much of them as there is.
func wavChunks(file []byte) (header, samples []byte) {
	longSize := uint64(math.MaxUint64) // the size of the data according to RF64
	for rest := file[riffHeaderSize:]; len(rest) >= chunkHeaderSize && (header == nil || samples == nil); {
		id, size := string(rest[:4]), uint64(le.Uint32(rest[4:]))
		rest = rest[chunkHeaderSize:]
		if id == "data" {
			if size == math.MaxUint32 {
				size = longSize
			}
			// A recorder that streams, or that died, leaves 0 here with the samples after it.
			if size == 0 && !startsChunk(rest) {
				size = math.MaxUint64
			}
		}
		body := rest[:min(size, uint64(len(rest)))]
		switch {
		case id == "fmt ":
			header = body
		case id == "data":
			samples = body
		case id == "ds64" && len(body) >= 16:
			longSize = le.Uint64(body[8:])
		}
		rest = rest[len(body):]
		// A chunk of odd size should be padded, but not every writer does so.
		if len(body)%2 == 1 && len(rest) > 0 && (rest[0] == 0 || !startsChunk(rest) && !matches(rest, "data")) {
			rest = rest[1:]
		}
	}
	return header, samples
}

// startsChunk reports whether data starts with a printable name and a size that fits.
func startsChunk(data []byte) bool {
	if len(data) < chunkHeaderSize || uint64(le.Uint32(data[4:])) > uint64(len(data)-chunkHeaderSize) {
		return false
	}
	return !bytes.ContainsFunc(data[:4], func(r rune) bool { return r < ' ' || r > '~' })
}

func parseLayout(header []byte) (wavLayout, error) {
	if len(header) < 16 {
		return wavLayout{}, errors.New("WAV header is damaged or cut off")
	}
	layout := wavLayout{
		codec:    int(le.Uint16(header)),
		channels: int(le.Uint16(header[2:])),
		rate:     int(le.Uint32(header[4:])),
		width:    (int(le.Uint16(header[14:])) + 7) / 8,
	}
	if layout.codec == codecExtensible && len(header) >= 26 {
		layout.codec = int(le.Uint16(header[24:]))
	}
	// Some recorders state 24 bits and store them in four bytes.
	if align := int(le.Uint16(header[12:])); layout.width == 3 && align == 4*layout.channels {
		layout.width = 4
	}
	return layout, nil
}
