package lead

import (
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/hear/audio"
	"melodyfind/internal/hear/dsp"
)

func mix(t testing.TB) audio.Clip {
	data, err := os.ReadFile("testdata/mix.wav")
	require.NoError(t, err)
	clip, err := audio.Decode(t.Context(), data)
	require.NoError(t, err)
	return clip
}

// The fitting program writes mix.chances, as bytes, whenever it writes the weights.
func TestGoComputesWhatWasFitted(t *testing.T) {
	want, err := os.ReadFile("testdata/mix.chances")
	require.NoError(t, err)
	voice, instrument, err := Hear(t.Context(), mix(t))
	require.NoError(t, err)
	frames := slices.Concat(voice, instrument)
	require.Len(t, want, len(frames)*len(Frame{}))
	for i, chance := range want {
		require.InDelta(t, float32(chance)/255, frames[i/len(Frame{})][i%len(Frame{})], 0.01, "frame %d", i/len(Frame{}))
	}
	assert.Less(t, len(weights), 200_000)
}

func TestALongClipIsHeardAsIfAtOnce(t *testing.T) {
	clip := mix(t)
	clip.Samples = slices.Repeat(clip.Samples, 9)
	voice, _, err := Hear(t.Context(), clip)
	require.NoError(t, err)
	whole := fitted().run(spectraOf(clip.Samples))
	require.Len(t, voice, len(whole))
	for frame := range whole {
		require.Equal(t, fitted().chances(&whole[frame])[0], voice[frame], "frame %d", frame)
	}
}

func TestSilenceAndNothingHaveNoLead(t *testing.T) {
	for _, samples := range []int{0, hop - 1, dsp.Rate} {
		voice, _, err := Hear(t.Context(), audio.Clip{Rate: dsp.Rate, Samples: make([]float32, samples)})
		require.NoError(t, err)
		assert.Empty(t, voice.Track().Notes())
	}
}

func TestTrackPassesOverASlipAndRests(t *testing.T) {
	chances := make(Chances, 9)
	for i := range chances {
		chances[i][61], chances[i][Rest] = 0.9, 0.1
	}
	chances[3] = Frame{61: 0.3, 97: 0.7}
	chances[8] = Frame{Rest: 1}
	assert.InDeltaSlice(t, []float32{60, 60, 60, 60, 60, 60, 60, 60, 0}, chances.Track().Pitch, 1e-4)
}
