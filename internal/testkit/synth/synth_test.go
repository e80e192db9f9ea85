package synth

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/hear/audio"
	"melodyfind/midi"
)

var notes = []midi.Note{{Start: 0.5, End: 1.6, Pitch: 69}, {Start: 2, End: 2.3, Pitch: 72}}

func TestSeedFixesTheHum(t *testing.T) {
	assert.True(t, slices.Equal(Hum(notes, Voice{Seed: 1}).Samples, Hum(notes, Voice{Seed: 1}).Samples))
	assert.False(t, slices.Equal(Hum(notes, Voice{Seed: 1}).Samples, Hum(notes, Voice{Seed: 2}).Samples))
}

func TestPitchAndTiming(t *testing.T) {
	clip := Hum(notes, Voice{Rate: 8000, Transpose: -12, Vibrato: -1, Mistuning: -1, Breath: -1, Harmonics: []float64{1}})
	assert.InDelta(t, 2.3+tail, clip.Seconds(), 0.001)
	assert.Zero(t, slices.Max(clip.Samples[:4000]))
	assert.Less(t, slices.Max(clip.Samples[14000:16000]), float32(0.001))
	cycles := 0
	for i := 4400; i < 12400; i++ {
		if clip.Samples[i] < 0 && clip.Samples[i+1] >= 0 {
			cycles++
		}
	}
	assert.Equal(t, 220, cycles)
	assert.Empty(t, Hum(nil, Voice{}).Samples)
}

func TestWAVReadsBackClipped(t *testing.T) {
	clip, err := audio.Decode(t.Context(), WAV(audio.Clip{Rate: 22050, Samples: []float32{0, 0.25, -3, 3}}))
	require.NoError(t, err)
	assert.Equal(t, audio.Clip{Rate: 22050, Samples: []float32{0, 0.25, -1, 32767.0 / 32768}}, clip)
}
