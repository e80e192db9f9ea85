package audio

import (
	"encoding/binary"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func pack[T uint8 | int16 | uint16 | int32 | uint32 | uint64 | float32 | float64](values ...T) []byte {
	data, _ := binary.Append(nil, le, values)
	return data
}

func chunk(id string, body []byte) []byte { return chunkClaiming(id, uint32(len(body)), body) }

func chunkClaiming(id string, size uint32, body []byte) []byte {
	return slices.Concat([]byte(id), pack(size), body)
}

func riff(chunks ...[]byte) []byte {
	return chunk("RIFF", append([]byte("WAVE"), slices.Concat(chunks...)...))
}

func layoutChunk(codec, channels, rate, bits int, extension ...byte) []byte {
	align := channels * bits / 8
	return chunk("fmt ", slices.Concat(
		pack(uint16(codec), uint16(channels)), pack(uint32(rate), uint32(rate*align)), pack(uint16(align), uint16(bits)), extension))
}

func TestWAVVariants(t *testing.T) {
	withoutFFmpeg(t)
	mono := func(codec, bits int, samples []byte) []byte {
		return riff(layoutChunk(codec, 1, 8000, bits), chunk("data", samples))
	}
	layout, samples := layoutChunk(codecPCM, 1, 8000, 16), pack[int16](0, 1<<14, -1<<15)
	data, list := chunk("data", samples), chunk("LIST", []byte("INFO"))
	wide := mono(codecPCM, 32, pack[int32](0, 1<<30, -1<<31))
	loose := slices.Clone(wide)
	loose[34] = 24
	for name, file := range map[string][]byte{
		"8-bit":            mono(codecPCM, 8, []byte{128, 192, 0}),
		"16-bit":           riff(layout, data),
		"24-bit":           mono(codecPCM, 24, []byte{0, 0, 0, 0, 0, 0x40, 0, 0, 0x80}),
		"24 bits in 32":    loose,
		"32-bit":           wide,
		"float":            mono(codecFloat, 32, pack[float32](0, 0.5, -1)),
		"double":           mono(codecFloat, 64, pack(0, 0.5, -1)),
		"NaN":              mono(codecFloat, 32, pack(float32(math.NaN()), 0.5, -1)),
		"infinity":         mono(codecFloat, 64, pack(math.Inf(-1), 0.5, -1)),
		"extensible":       riff(layoutChunk(codecExtensible, 1, 8000, 32, pack[uint16](22, 32, 0, 0, codecFloat)...), chunk("data", pack[float32](0, 0.5, -1))),
		"three channels":   riff(layoutChunk(codecFloat, 3, 8000, 32), chunk("data", pack[float32](0, 0, 0, 0, 0, 1.5, -1, -1, -1))),
		"streamed, 0":      riff(layout, chunkClaiming("data", 0, samples)),
		"streamed, -1":     riff(layout, chunkClaiming("data", math.MaxUint32, samples)),
		"cut off":          riff(layout, chunkClaiming("data", 1000, append(samples, 7))),
		"trailing chunk":   riff(layout, data, list),
		"data first":       riff(data, layout),
		"odd chunk":        riff(chunk("note", []byte("odd")), []byte{0}, layout, data),
		"odd, with no pad": riff(chunk("note", []byte("odd")), layout, data),
		"RF64": slices.Concat([]byte("RF64\xff\xff\xff\xffWAVE"),
			chunk("ds64", pack[uint64](0, 6, 3)), layout, chunkClaiming("data", math.MaxUint32, samples), list),
	} {
		clip, err := Decode(t.Context(), file)
		require.NoError(t, err, name)
		assert.Equal(t, Clip{Rate: 8000, Samples: []float32{0, 0.5, -1}}, clip, name)
	}
}

func TestBadWAV(t *testing.T) {
	data := chunk("data", make([]byte, 64))
	for want, file := range map[string][]byte{
		"header is damaged or cut off": riff(layoutChunk(codecPCM, 1, 8000, 16))[:25],
		"holds no samples":             riff(layoutChunk(codecPCM, 1, 8000, 16), chunk("data", nil), chunk("LIST", []byte("INFO"))),
		"sample rate of 0 Hz":          riff(layoutChunk(codecPCM, 1, 0, 16), data),
		"sample rate of 2000000000 Hz": riff(layoutChunk(codecPCM, 1, 2e9, 16), data),
		"has 0 channels":               riff(layoutChunk(codecPCM, 0, 8000, 16), data),
	} {
		_, err := Decode(t.Context(), file)
		assert.ErrorContains(t, err, want)
	}
}

func TestG711(t *testing.T) {
	expander := func(codec int) func(byte) int {
		return func(b byte) int {
			var sample [1]float32
			sampleReaderFor(codec, 1)(sample[:], []byte{b}, 1)
			return int(sample[0] * (1 << 15))
		}
	}
	expandALaw, expandMuLaw := expander(codecALaw), expander(codecMuLaw)
	assert.Equal(t, []int{8, -8, 32256, -32256}, []int{expandALaw(0xd5), expandALaw(0x55), expandALaw(0xaa), expandALaw(0x2a)})
	assert.Equal(t, []int{0, 8, 32124, -32124}, []int{expandMuLaw(0xff), expandMuLaw(0xfe), expandMuLaw(0x80), expandMuLaw(0)})
}

func TestStereoNeverCancels(t *testing.T) {
	for name, c := range map[string]struct{ left, right, offset, want float64 }{
		"same":                {1, 1, 0, 1},
		"left only":           {1, 0, 0, 0.5},
		"right only":          {0, 1, 0, 0.5},
		"opposite":            {1, -1, 0, 1},
		"opposite, DC offset": {0.1, -0.1, 0.5, 0.1},
	} {
		var samples []float64
		for i := range 3 * blockSize {
			x := math.Sin(2 * math.Pi * float64(i) / 28)
			samples = append(samples, c.left*x+c.offset, c.right*x+c.offset)
		}
		clip, err := Decode(t.Context(), riff(layoutChunk(codecFloat, 2, 8000, 64), chunk("data", pack(samples...))))
		require.NoError(t, err)
		assert.InDelta(t, c.want, (slices.Max(clip.Samples)-slices.Min(clip.Samples))/2, 1e-6, name)
	}
}
