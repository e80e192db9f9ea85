package audio

import (
	"math"

	"github.com/zaf/g711"
)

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
