package audio

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/zaf/g711"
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

// decodeWAV reads a whole file, or else the head of one that a decoder is still writing to rest.
func decodeWAV(ctx context.Context, head []byte, rest io.Reader) (Clip, error) {
	var order binary.ByteOrder = le
	if bytes.HasPrefix(head, []byte("RIFX")) {
		order = binary.BigEndian
	}
	header, samples := wavChunks(head, order)
	layout, err := parseLayout(header, order)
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
	var source io.Reader = bytes.NewReader(samples)
	if rest != nil {
		source, mix.padded = io.MultiReader(source, rest), true
	} else if err := mix.expect(int64(len(samples) / stride)); err != nil {
		return Clip{}, err
	}
	block := make([]byte, blockSize*stride)
	for size := len(block); size == len(block) && err == nil && ctx.Err() == nil; {
		if size, _ = io.ReadFull(source, block); size < stride { // the sound up to a failure is still of use
			break
		}
		if order != le {
			for sample := range slices.Chunk(block[:size], layout.width) {
				slices.Reverse(sample)
			}
		}
		err = mix.add(size/stride, func(channel int, into []float32) { read(into, block[channel*layout.width:], stride) })
	}
	return mix.whole(), err
}

// wavChunks returns the bodies of the fmt and data chunks, or as much of them as there is.
func wavChunks(file []byte, order binary.ByteOrder) (header, samples []byte) {
	longSize := uint64(math.MaxUint64) // the size of the data according to RF64
	for rest := file[riffHeaderSize:]; len(rest) >= chunkHeaderSize && (header == nil || samples == nil); {
		id, size := string(rest[:4]), uint64(order.Uint32(rest[4:]))
		rest = rest[chunkHeaderSize:]
		if id == "data" {
			if size == math.MaxUint32 {
				size = longSize
			}
			// A recorder that streams, or that died, leaves 0 here with the samples after it.
			if size == 0 && !startsChunk(rest, order) {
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
		if len(body)%2 == 1 && len(rest) > 0 && (rest[0] == 0 || !startsChunk(rest, order) && !matches(rest, "data")) {
			rest = rest[1:]
		}
	}
	return header, samples
}

// startsChunk reports whether data starts with a printable name and a size that fits.
func startsChunk(data []byte, order binary.ByteOrder) bool {
	if len(data) < chunkHeaderSize || uint64(order.Uint32(data[4:])) > uint64(len(data)-chunkHeaderSize) {
		return false
	}
	return !bytes.ContainsFunc(data[:4], func(r rune) bool { return r < ' ' || r > '~' })
}

func parseLayout(header []byte, order binary.ByteOrder) (wavLayout, error) {
	if len(header) < 16 {
		return wavLayout{}, errors.New("WAV header is damaged or cut off")
	}
	layout := wavLayout{
		codec:    int(order.Uint16(header)),
		channels: int(order.Uint16(header[2:])),
		rate:     int(order.Uint32(header[4:])),
		width:    (int(order.Uint16(header[14:])) + 7) / 8,
	}
	if layout.codec == codecExtensible && len(header) >= 26 {
		layout.codec = int(order.Uint16(header[24:]))
		if layout.codec == 0 && len(header) >= 28 { // big-endian writers differ on the width of this field
			layout.codec = int(order.Uint16(header[26:]))
		}
	}
	// Some recorders state 24 bits and store them in four bytes.
	if align := int(order.Uint16(header[12:])); layout.width == 3 && align == 4*layout.channels {
		layout.width = 4
	}
	return layout, nil
}

// sampleReader fills into with the samples that start every stride bytes of data.
type sampleReader func(into []float32, data []byte, stride int)

// sampleReaderFor returns the reader for a WAV codec and a width in bytes, or nil if there is none.
func sampleReaderFor(codec, width int) sampleReader {
	switch {
	case codec == codecPCM && width == 1:
		return byteReader(func(b byte) int16 { return (int16(b) - 128) << 8 })
	case codec == codecALaw && width == 1:
		return byteReader(g711.DecodeAlawFrame)
	case codec == codecMuLaw && width == 1:
		return byteReader(g711.DecodeUlawFrame)
	case codec == codecPCM && width == 2:
		return readInt16
	case codec == codecPCM && width >= 3 && width <= 8:
		return func(into []float32, data []byte, stride int) { readInt24(into, data[width-3:], stride) }
	case codec == codecFloat && width == 4:
		return readFloat32
	case codec == codecFloat && width == 8:
		return readFloat64
	}
	return nil
}

// byteReader reads samples of one byte, which expand turns into 16 bits.
func byteReader(expand func(byte) int16) sampleReader {
	var values [256]float32
	for b := range values {
		values[b] = float32(expand(byte(b))) / (1 << 15)
	}
	return func(into []float32, data []byte, stride int) {
		for i := range into {
			into[i] = values[data[i*stride]]
		}
	}
}

func readInt16(into []float32, data []byte, stride int) {
	for i := range into {
		into[i] = float32(int16(le.Uint16(data[i*stride:]))) / (1 << 15)
	}
}

// readInt24 also serves for the top three bytes of wider samples, which is all that a float32 holds.
func readInt24(into []float32, data []byte, stride int) {
	for i := range into {
		b := data[i*stride:][:3]
		into[i] = float32(int32(int8(b[2]))<<16|int32(b[1])<<8|int32(b[0])) / (1 << 23)
	}
}

func readFloat32(into []float32, data []byte, stride int) {
	for i := range into {
		into[i] = saneOrZero(float64(math.Float32frombits(le.Uint32(data[i*stride:]))))
	}
}

func readFloat64(into []float32, data []byte, stride int) {
	for i := range into {
		into[i] = saneOrZero(math.Float64frombits(le.Uint64(data[i*stride:])))
	}
}

// saneOrZero silences NaN, infinities and garbage, but keeps floats that were scaled like 32-bit integers.
func saneOrZero(sample float64) float32 {
	if math.Abs(sample) <= 1<<31 {
		return float32(sample)
	}
	return 0
}
