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
	assert.Nil(t, hum.Sound, "a hum is spared the cost of hearing chords")

	solo := listen(t, band.Instrument{}.Play(melody))
	assert.False(t, solo.Several)
	assert.NotEmpty(t, solo.Notes)
	assert.NotNil(t, solo.Sound, "one line on an instrument is tried both ways")

	assert.True(t, listen(t, room.Record(band.Instrument{}.Play(band.Accompanied(melody)))).Several)
	assert.True(t, listen(t, band.Join(band.Talk(15), room.Record(band.Instrument{Bowed: true}.Play(band.Accompanied(melody))))).Several)

	for name, clip := range map[string]audio.Clip{
		"talk":  band.Talk(6),
		"noise": band.Room{Noise: 1}.Record(audio.Clip{Rate: band.Rate, Samples: make([]float32, 3*band.Rate)}),
	} {
		assert.Nil(t, listen(t, clip).Sound, name)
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

func TestSoundStretchesPassOverTalkAndTuning(t *testing.T) {
	var tuning []midi.Note
	for i := range 12 {
		tuning = append(tuning, midi.Note{Start: float64(i), End: float64(i) + 0.9, Pitch: uint8(45 + i/4*5)})
	}
	room, piano := band.Room{Noise: 0.02}, band.Instrument{}
	before := band.Join(band.Talk(10), room.Record(piano.Play(tuning)))
	sound := chords.Hear(band.Join(before, room.Record(piano.Play(band.Accompanied(testtunes.Random(4, 40)))), band.Talk(8)))
	assert.InDelta(t, before.Seconds(), hear.SoundStretches(sound, false)[0].From, 2)
	opening := hear.SoundStretches(sound, true)
	require.Len(t, opening, 1)
	assert.Less(t, opening[0].From, before.Seconds()+0.5)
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
	for name, clip := range map[string]audio.Clip{"hum": hum, "chords": piano} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				recording, err := hear.Listen(b.Context(), clip)
				require.NoError(b, err)
				require.Equal(b, name == "chords", recording.Several)
			}
		})
	}
}
