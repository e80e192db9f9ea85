package audio

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestBigEndianWAV(t *testing.T) {
	withoutFFmpeg(t)
	big := func(values ...any) (data []byte) {
		for _, value := range values {
			data, _ = binary.Append(data, binary.BigEndian, value)
		}
		return data
	}
	for name, c := range map[string]struct {
		codec, bits        uint16
		extension, samples []byte
	}{
		"8-bit":                 {codecPCM, 8, nil, []byte{128, 192, 0}},
		"16-bit":                {codecPCM, 16, nil, big([]int16{0, 1 << 14, -1 << 15})},
		"24-bit, as SoX writes": {codecExtensible, 24, big([]uint16{22, 24, 0, 0, codecPCM, 0}), []byte{0, 0, 0, 0x40, 0, 0, 0x80, 0, 0}},
		"float, extensible":     {codecExtensible, 32, big([]uint16{22, 32, 0, 0, 0, codecFloat}), big([]float32{0, 0.5, -1})},
		"double":                {codecFloat, 64, nil, big([]float64{0, 0.5, -1})},
	} {
		layout := big(c.codec, uint16(1), uint32(8000), uint32(0), c.bits/8, c.bits, c.extension)
		clip, err := Decode(t.Context(), big([]byte("RIFX\x00\x00\x00\x00WAVEfmt "), uint32(len(layout)), layout, []byte("data"), uint32(len(c.samples)), c.samples))
		require.NoError(t, err, name)
		assert.Equal(t, Clip{Rate: 8000, Samples: []float32{0, 0.5, -1}}, clip, name)
	}
}

func Test32BitFLAC(t *testing.T) {
	withoutFFmpeg(t)
	for _, name := range []string{"loud-32bit.flac", "opposed-32bit.flac"} {
		clip, err := Decode(t.Context(), fixture(t, name))
		require.NoError(t, err, name)
		require.Len(t, clip.Samples, 800)
		for i, sample := range clip.Samples {
			require.InDelta(t, 0.9*math.Sin(2*math.Pi*440*float64(i)/8000), sample, 1e-5, name)
		}
	}
}

func TestFLACEqualsItsSource(t *testing.T) {
	const mixed = "-af aeval=val(0)+random(0)/50|val(0)*0.7-random(1)/90:c=stereo,apad=pad_dur=0.3"
	for _, options := range []string{
		"-ch_mode indep -lpc_type fixed", "-ch_mode left_side -frame_size 192", "-ch_mode right_side -frame_size 1000",
		"-ch_mode mid_side -compression_level 12", "-lpc_type none -frame_size 100",
	} {
		t.Run(options, func(t *testing.T) {
			t.Parallel()
			want, err := Decode(t.Context(), encodeTone(t, "a.wav", strings.Fields(mixed+" -c:a pcm_s16le")...))
			require.NoError(t, err)
			got, err := decodeFLAC(t.Context(), encodeTone(t, "a.flac", strings.Fields(mixed+" -sample_fmt s16 "+options)...))
			require.NoError(t, err)
			assert.True(t, slices.Equal(want.Samples, got.Samples))
		})
	}
}

func TestMP3StartsAnywhere(t *testing.T) {
	withoutFFmpeg(t)
	junk := make([]byte, 5000)
	rand.NewChaCha8([32]byte{}).Read(junk)
	for _, name := range []string{"tone.mp3", "tone-22k.mp3"} {
		data := fixture(t, name)
		whole, err := Decode(t.Context(), data)
		require.NoError(t, err)
		_, frames := formatOf(data)
		starts := [][]byte{slices.Concat(make([]byte, 300_000), frames), slices.Concat(junk, frames), slices.Concat(id3Tag(9), junk, frames)}
		for cut := 1; cut < len(frames)/4; cut += 37 {
			starts = append(starts, frames[cut:])
		}
		for _, start := range starts {
			clip, err := Decode(t.Context(), start)
			require.NoError(t, err, name)
			tail := clip.Rate / 8
			require.Equal(t, whole.Samples[len(whole.Samples)-tail:], clip.Samples[len(clip.Samples)-tail:], name)
			require.Less(t, slices.Max(clip.Samples), float32(0.7), "noise from a frame that lost its bits")
		}
	}
	assert.False(t, Sniff(junk))
}

func TestAACStartsInMidFrame(t *testing.T) {
	clip, err := Decode(t.Context(), encodeTone(t, "a.aac")[100:])
	require.NoError(t, err)
	assert.InDelta(t, 0.5, clip.Seconds(), 0.1)
}

func TestEncoderPaddingIsNotLength(t *testing.T) {
	silentFrame := append([]byte{0xff, 0xf3, 0x14, 0xc0}, make([]byte, 20)...) // 576 samples at 24,000 Hz
	const fiveMinutes = MaxSeconds * 24_000 / 576
	_, err := Decode(t.Context(), bytes.Repeat(silentFrame, fiveMinutes+42))
	assert.Equal(t, errTooLong, err)
	for _, data := range [][]byte{
		bytes.Repeat(silentFrame, fiveMinutes+3),
		encodeTone(t, "eight.au", "-af", "aresample=2000,apad=whole_dur=300.3", "-ac", "8", "-c:a", "pcm_mulaw"), // 154 MB when decoded
	} {
		clip, err := Decode(t.Context(), data)
		require.NoError(t, err)
		assert.Equal(t, float64(MaxSeconds), clip.Seconds())
	}
}

func TestAbsurdRateIsNamed(t *testing.T) {
	data := encodeTone(t, "a.au", "-ar", "8000")
	for rate, want := range map[uint32]string{100_000_000: "100000000 Hz is outside", 99_999_989: "99999989 Hz is outside", 1: "1 Hz is outside"} {
		binary.BigEndian.PutUint32(data[16:], rate)
		_, err := Decode(t.Context(), data)
		assert.ErrorContains(t, err, want)
	}
}
