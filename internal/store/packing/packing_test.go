package packing

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestBytesOfTwoColumns(t *testing.T) {
	assert.Equal(t, []byte{60, 3, 0b00_010_000, 0b1}, Append(nil, []uint8{60, 62, 64}))
	assert.Equal(t, []byte{125, 0x80 | 9, 2, 0x77, 0x01, 0x00, 0b00100110}, Append(nil, []uint16{500, 125, 125, 500, 500, 125, 500, 500}))
}

func TestColumnsComeBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for count := range MaxValues + 1 {
		for width := range 33 {
			for _, kinds := range []int{1, 2, 7, maxPalette, 1000} {
				choices, values, least := make([]uint32, kinds), make([]uint32, count), random.Uint32()>>width
				for i := range choices {
					choices[i] = least + uint32(random.Uint64N(1<<width))
				}
				for i := range values {
					values[i] = choices[random.IntN(kinds)]
				}
				packed := slices.Clip(append(Append(nil, values), make([]byte, Slack)...))
				var got [MaxValues]uint32
				require.Len(t, Unpack(&got, packed, count), Slack)
				require.Len(t, Skip(packed, count), Slack)
				require.True(t, slices.Equal(values, got[:count]), "%d values of %d bits", count, width)
			}
		}
	}
}

func FuzzColumn(f *testing.F) {
	f.Add([]byte("a column, a column"), uint8(20))
	f.Fuzz(func(t *testing.T, data []byte, shift uint8) {
		var values []uint32
		for ; len(data) >= 4 && len(values) < MaxValues; data = data[4:] {
			values = append(values, binary.LittleEndian.Uint32(data)>>(shift%32))
		}
		packed := slices.Clip(append(Append(nil, values), make([]byte, Slack)...))
		var got [MaxValues]uint32
		require.Len(t, Unpack(&got, packed, len(values)), Slack)
		require.Len(t, Skip(packed, len(values)), Slack)
		require.True(t, slices.Equal(values, got[:len(values)]))
	})
}
