package synth

import (
	"encoding/binary"
	"math"

	"melodyfind/internal/hear/audio"
)

// WAV returns the clip as a 16-bit WAV file, clipping what is beyond full scale.
func WAV(clip audio.Clip) []byte {
	const headerSize, layoutSize, pcm, channels, width = 44, 16, 1, 1, 2
	le := binary.LittleEndian
	size := width * len(clip.Samples)
	file := make([]byte, 0, headerSize+size)
	file = le.AppendUint32(append(file, "RIFF"...), uint32(headerSize-8+size))
	file = le.AppendUint32(append(file, "WAVEfmt "...), layoutSize)
	file = le.AppendUint16(file, pcm)
	file = le.AppendUint16(file, channels)
	file = le.AppendUint32(file, uint32(clip.Rate))
	file = le.AppendUint32(file, uint32(clip.Rate*width))
	file = le.AppendUint16(file, width)
	file = le.AppendUint16(file, 8*width)
	file = le.AppendUint32(append(file, "data"...), uint32(size))
	for _, sample := range clip.Samples {
		value := math.Round(float64(sample) * (1 << 15))
		file = le.AppendUint16(file, uint16(int16(min(max(value, math.MinInt16), math.MaxInt16))))
	}
	return file
}
