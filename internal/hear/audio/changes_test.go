package audio

import (
	"bytes"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// assertTwoTones checks that data decodes to the 440 Hz tone twice over.
func assertTwoTones(t *testing.T, data []byte) {
	t.Helper()
	clip, err := Decode(t.Context(), data)
	require.NoError(t, err)
	require.InDelta(t, 1.15, clip.Seconds(), 0.2)
	for _, start := range []float64{0.2, clip.Seconds() - 0.4} {
		amplitude, share := toneIn(clip.Samples[int(start*float64(clip.Rate)):][:clip.Rate/5], clip.Rate)
		assert.InDelta(t, 0.45, amplitude, 0.15, "amplitude at %.1f s", start)
		assert.Greater(t, share, 0.9, "share of the power at 440 Hz at %.1f s", start)
	}
}

func TestAStreamMayChangeItsFormat(t *testing.T) {
	withoutFFmpeg(t)
	for _, names := range [][2]string{{"tone.flac", "tone-24k.flac"}, {"tone-24k.flac", "tone-24bit.flac"}, {"tone-24bit.flac", "tone.flac"}} {
		first, second := fixture(t, names[0]), fixture(t, names[1])
		_, frames, _ := flacParts(second)
		t.Run(names[0]+" and the frames of another", func(t *testing.T) { assertTwoTones(t, slices.Concat(first, frames)) })
		t.Run(names[0]+" and another file", func(t *testing.T) { assertTwoTones(t, slices.Concat(first, id3Tag(20), second)) })
	}
	high, low := fixture(t, "tone.mp3"), fixture(t, "tone-22k.mp3")
	t.Run("MP3 down", func(t *testing.T) { assertTwoTones(t, slices.Concat(high, low)) })
	t.Run("MP3 up", func(t *testing.T) { assertTwoTones(t, slices.Concat(low, high)) })

	_, err := Decode(t.Context(), bytes.Repeat(slices.Concat(fixture(t, "tone.flac"), fixture(t, "tone-24k.flac")), 51))
	assert.ErrorContains(t, err, "changes its rate or channels")
}

func TestFFmpegFollowsAChangeOfRate(t *testing.T) {
	assertTwoTones(t, slices.Concat(encodeTone(t, "a.aac", "-ar", "44100"), encodeTone(t, "b.aac", "-ar", "22050")))
}

func TestEveryRateCountsTowardsTheLength(t *testing.T) {
	mix, err := newMixer(2000, 1)
	require.NoError(t, err)
	require.NoError(t, mix.add(2000*10, func(int, []float32) {}))
	require.NoError(t, mix.change(4000, 2))
	assert.NoError(t, mix.checkLength(4000*(MaxSeconds-10)))
	assert.Equal(t, errTooLong, mix.checkLength(4000*(MaxSeconds-9)))
}

func toneIn(samples []float32, rate int) (amplitude, share float64) {
	var sine, cosine, power float64
	for i, sample := range samples {
		s, c := math.Sincos(2 * math.Pi * 440 * float64(i) / float64(rate))
		x := float64(sample)
		sine, cosine, power = sine+s*x, cosine+c*x, power+x*x
	}
	n := float64(len(samples))
	return 2 * math.Hypot(sine, cosine) / n, 2 * (sine*sine + cosine*cosine) / n / power
}
