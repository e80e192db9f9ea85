package sung

import (
	"slices"
	"testing"

	"melodyfind/internal/search"
	"melodyfind/internal/testkit/testtunes"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestOctaveSlipsAreMendedAndLeapsAreNot(t *testing.T) {
	pitches := []float32{60, 60, 72, 72, 60, 0, 62, 50, 0, 62, 62, 86, 86, 86, 86, 86, 60, 72, 72, 72, 72, 72, 60, 60, 60, 60, 60, 60, 60, 60}
	mendOctaves(pitches)
	assert.Equal(t, []float32{60, 60, 60, 60, 60, 0, 62, 62, 0, 62, 62, 62, 62, 62, 62, 62, 60, 72, 72, 72, 72, 72, 60, 60, 60, 60, 60, 60, 60, 60}, pitches)
}

func TestEveryCutFindsTheChangesOfAClearHum(t *testing.T) {
	tune := testtunes.Map(testtunes.Random(1, 20), func(pitch int) int { return 60 + pitch%5*2 })
	want := search.Melody{Notes: tune}.Changes().Notes
	for _, how := range []cut{keenest, keen, ordinary, broad} {
		got := newHum(testtunes.Singer{}.Track(tune)).changes(how)
		require.Len(t, got, len(want))
		for i, change := range got {
			assert.InDelta(t, want[i].Pitch, change.Pitch, 0.01)
			assert.InDelta(t, want[i].Start, change.Onset, 2*frameStep)
		}
	}
}

func TestLongPausesAreShortenedAndTimesKept(t *testing.T) {
	tune := testtunes.Random(2, 12)
	h := newHum(testtunes.Singer{}.Track(slices.Concat(testtunes.Retimed(tune[:6], 3, 1), testtunes.Retimed(tune[6:], 30, 1))))
	assert.Less(t, float64(len(h.pitches))*frameStep, tune[11].End+1.5)
	assert.InDelta(t, 3, h.times[0], 2*frameStep)
	assert.Greater(t, h.times[len(h.pitches)-1], float32(30))
}
