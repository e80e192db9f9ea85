package hear_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/hear"
	"melodyfind/internal/hear/audio"
	"melodyfind/internal/hear/chords"
	"melodyfind/internal/hear/tracker"
	"melodyfind/internal/testkit/band"
	"melodyfind/internal/testkit/synth"
	"melodyfind/internal/testkit/testtunes"
	"melodyfind/midi"
	"melodyfind/pitch"
)

func listen(t *testing.T, clip audio.Clip) hear.Recording {
	recording, err := hear.Listen(t.Context(), clip)
	require.NoError(t, err)
	return recording
}

func TestTellsOneVoiceFromSeveral(t *testing.T) {
	melody, room := testtunes.Random(1, 16), band.Room{Echo: 0.4, Noise: 0.03}

	hum := listen(t, synth.Hum(melody, synth.Voice{Vibrato: 0.3}))
	assert.NotEmpty(t, hum.Notes)
	assert.Nil(t, hum.Mix, "a hum is spared the cost of hearing chords")

	solo := listen(t, band.Instrument{}.Play(melody))
	assert.NotEmpty(t, solo.Notes)
	assert.NotNil(t, solo.Mix, "one line on an instrument is tried both ways")

	assert.Empty(t, listen(t, room.Record(band.Instrument{}.Play(band.Accompanied(melody)))).Notes)
	assert.Empty(t, listen(t, band.Join(band.Talk(15), room.Record(band.Instrument{Bowed: true}.Play(band.Accompanied(melody))))).Notes)

	for name, clip := range map[string]audio.Clip{
		"talk":  band.Talk(6),
		"noise": band.Room{Noise: 1}.Record(audio.Clip{Rate: band.Rate, Samples: make([]float32, 3*band.Rate)}),
	} {
		assert.Nil(t, listen(t, clip).Mix, name)
	}
}

func TestListenStopsWhenAsked(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := hear.Listen(ctx, band.Instrument{}.Play(band.Accompanied(testtunes.Random(1, 8))))
	assert.ErrorIs(t, err, context.Canceled)
}

func TestVoiceStretches(t *testing.T) {
	hum := synth.Hum(testtunes.Random(2, 20), synth.Voice{})
	var countIn []midi.Note
	for beat := range 4 {
		countIn = append(countIn, midi.Note{Start: 0.5 * float64(beat), End: 0.5*float64(beat) + 0.35, Pitch: 55})
	}
	tuning := band.Instrument{}.Play([]midi.Note{{End: 1.5, Pitch: 45}, {Start: 1.6, End: 3, Pitch: 45}, {Start: 3.2, End: 6, Pitch: 50}})
	for name, before := range map[string]audio.Clip{
		"talk": band.Talk(4), "long talk": band.Talk(40), "count-in": synth.Hum(countIn, synth.Voice{}), "tuning": tuning,
	} {
		track := tracker.Track(band.Join(band.Room{}.Record(before), band.Room{}.Record(hum), band.Talk(4)))
		best := hear.VoiceStretches(track, false)[0]
		assert.InDelta(t, before.Seconds(), best.From, 0.7, name)
		assert.InDelta(t, before.Seconds()+hum.Seconds(), best.To, 1.2, name)
	}
	assert.Len(t, hear.VoiceStretches(tracker.Track(hum), false), 1, "a plain hum is searched once")
}

func TestALongHumIsTriedInSeveralPlaces(t *testing.T) {
	track := testtunes.Singer{}.Track(testtunes.Random(3, 300))
	stretches := hear.VoiceStretches(track, false)
	require.Len(t, stretches, 3)
	assert.Zero(t, stretches[0].From, "with nothing to choose, the opening comes first")
	starts := []float64{stretches[0].From, stretches[1].From, stretches[2].From}
	slices.Sort(starts)
	assert.Greater(t, math.Min(starts[1]-starts[0], starts[2]-starts[1]), 15.0)
	for _, stretch := range hear.VoiceStretches(track, true) {
		assert.Zero(t, stretch.From)
	}
}

func TestAStretchKeepsTheTimesOfItsTrack(t *testing.T) {
	track := pitch.Track{Step: 0.5, Pitch: []float32{60, 61, 62, 63, 64}, Level: []float32{1, 1, 1, 1, 1}}
	assert.Equal(t, []float32{0, 0, 62, 63}, hear.Stretch{From: 1, To: 2}.Of(track).Pitch)
	assert.Equal(t, float32(60), track.Pitch[0])
}

func TestPassagesCoverAMixAndOverlap(t *testing.T) {
	for seconds, count := range map[float64]int{3: 1, 16: 1, 17: 2, 29: 2, 30: 3, 240: 19} {
		mix := hear.Mix{Sound: &chords.Sound{Held: make([]chords.Frame, int(seconds/chords.Step))}}
		passages := mix.Passages()
		require.Len(t, passages, count, seconds)
		assert.Zero(t, passages[0].From)
		assert.GreaterOrEqual(t, passages[count-1].To, seconds)
		for i := 1; i < count; i++ {
			assert.LessOrEqual(t, passages[i].From, passages[i-1].To-2)
		}
	}
}

func TestTheLeadOfAMixIsItsMelody(t *testing.T) {
	melody := testtunes.Retimed(testtunes.Transposed(testtunes.Random(1, 20), 5), 0.3, 1)
	others := band.Instrument{}.Play(band.Accompanied(testtunes.Transposed(testtunes.Retimed(testtunes.Random(2, 12), 0.3, 1.7), -4)))
	struck, bowed := band.Instrument{}.Play(band.Accompanied(melody)), band.Instrument{Bowed: true}.Play(band.Accompanied(melody))
	for name, c := range map[string]struct {
		clip  audio.Clip
		least int
	}{
		"struck":                  {struck, 15},
		"bowed":                   {bowed, 15},
		"hummed":                  {band.Mix(synth.Hum(melody, synth.Voice{Vibrato: 0.3}).At(band.Rate), others, 1), 15},
		"struck, through the air": {band.ThroughTheAir(struck, 1), 11},
		"bowed, through the air":  {band.ThroughTheAir(bowed, 1), 11},
	} {
		mix := listen(t, c.clip).Mix
		require.NotNil(t, mix, name)
		lead, right := mix.Parts()[0].Notes, 0
		for _, note := range melody {
			middle := (note.Start + note.End) / 2
			if slices.ContainsFunc(lead, func(n midi.Note) bool { return n.Start <= middle && n.End > middle && n.Pitch == note.Pitch }) {
				right++
			}
		}
		assert.GreaterOrEqual(t, right, c.least, "of 20 notes, %s", name)
	}
}

// BenchmarkListen hears 12 seconds at 44,100 Hz on one core: all that comes between decoding and the search.
// The tracker alone is the baseline.
func BenchmarkListen(b *testing.B) {
	const rate, seconds = 44_100, 12
	sampled := func(clip audio.Clip) audio.Clip {
		fine := audio.Clip{Rate: rate, Samples: make([]float32, seconds*rate)}
		for i := range fine.Samples {
			fine.Samples[i] = clip.Samples[i*clip.Rate/rate]
		}
		return fine
	}
	melody := testtunes.Random(1, 40)
	hum := sampled(synth.Hum(melody, synth.Voice{Vibrato: 0.3}))
	piano := sampled(band.Room{Echo: 1, Noise: 0.1}.Record(band.Instrument{}.Play(band.Accompanied(melody))))
	b.Run("tracker", func(b *testing.B) {
		for b.Loop() {
			tracker.Track(hum)
		}
	})
	for name, clip := range map[string]audio.Clip{"hum": hum, "mix": piano} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				recording, err := hear.Listen(b.Context(), clip)
				require.NoError(b, err)
				require.Equal(b, name == "mix", recording.Mix != nil)
			}
		})
	}
}
