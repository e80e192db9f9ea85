package chords_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/hear/audio"
	"melodyfind/internal/hear/chords"
	"melodyfind/internal/testkit/band"
	"melodyfind/internal/testkit/testtunes"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// shareIn returns the share of some notes that are among others, at about the same time.
func shareIn(notes, others []midi.Note) (share float64) {
	for _, note := range notes {
		if slices.ContainsFunc(others, func(o midi.Note) bool { return o.Pitch == note.Pitch && math.Abs(o.Start-note.Start) < 0.1 }) {
			share += 1 / float64(len(notes))
		}
	}
	return share
}

func TestHearsThreeVoices(t *testing.T) {
	melody := testtunes.Retimed(testtunes.Transposed(testtunes.Random(1, 20), 5), 0.3, 1)
	played := band.Accompanied(melody)
	for name, c := range map[string]struct {
		band.Instrument
		band.Room
		least float64
	}{
		"struck":           {least: 0.85},
		"bowed":            {Instrument: band.Instrument{Bowed: true}, least: 0.7},
		"flat":             {Instrument: band.Instrument{Tuning: -0.42}, least: 0.85},
		"sharp":            {Instrument: band.Instrument{Tuning: 0.35}, least: 0.85},
		"phone, in a hall": {Room: band.Room{Echo: 1.2, BassCut: 300, Noise: 0.1}, least: 0.7},
	} {
		t.Run(name, func(t *testing.T) {
			sound := chords.Hear(c.Record(c.Play(played)))
			assert.InDelta(t, c.Tuning, sound.Tuning, 0.05)
			assert.Greater(t, sound.Temperament(), float32(0.5))
			parts := sound.Parts(nil)
			heard := pitch.AllNotes(&midi.Score{Parts: parts})
			assert.Greater(t, shareIn(played, heard), c.least, "of the notes played")
			assert.Greater(t, shareIn(heard, played), c.least, "of the notes heard")
		})
	}
}

func TestFollowsABowedMelodyAndItsBass(t *testing.T) {
	melody := testtunes.Retimed(testtunes.Transposed(testtunes.Random(2, 12), 7), 0.3, 1.6)
	bass := testtunes.Retimed(testtunes.Transposed(testtunes.Random(3, 12), -22), 0.3, 1.6)
	sound := chords.Hear(band.Instrument{Bowed: true}.Play(slices.Concat(melody, bass)))
	changes := func(notes []midi.Note) []midi.Note {
		return slices.CompactFunc(slices.Clone(notes), func(a, b midi.Note) bool { return a.Pitch == b.Pitch })
	}
	assert.Greater(t, shareIn(changes(melody)[1:], sound.Follow(sound.Register(0.8))), 0.8)
	assert.Greater(t, shareIn(changes(bass)[1:], sound.Follow(sound.Register(0.05))), 0.8)
}

func TestTalkIsNotShownAsNotes(t *testing.T) {
	playing := band.Room{}.Record(band.Instrument{}.Play(band.Accompanied(testtunes.Random(1, 12))))
	sound := chords.Hear(band.Join(band.Talk(6), playing))
	inTalk := func(notes []midi.Note) int {
		return slices.IndexFunc(notes, func(n midi.Note) bool { return n.Start > 5.5 })
	}
	assert.Less(t, 3*inTalk(pitch.AllNotes(&midi.Score{Parts: sound.Parts(nil)})), inTalk(sound.ClearNotes()))
}

func TestVoiceCarriesOnAfterManyOtherNotes(t *testing.T) {
	notes := []midi.Note{{Start: 0, Pitch: 80, Velocity: 90}}
	for i := range 200 {
		notes = append(notes, midi.Note{Start: 1 + float64(i)/10, Pitch: 40, Velocity: 30})
	}
	notes = append(notes, midi.Note{Start: 30, Pitch: 81, Velocity: 90})
	assert.Equal(t, []uint8{80, 81}, testtunes.Pitches(chords.Voice(notes, 80, 0.2)))
}

func TestGainChangesNothing(t *testing.T) {
	clip := band.Instrument{}.Play(band.Accompanied(testtunes.Random(4, 8)))
	loud := chords.Hear(clip).ClearNotes()
	for i := range clip.Samples {
		clip.Samples[i] /= 256
	}
	require.NotEmpty(t, loud)
	assert.Equal(t, testtunes.Pitches(loud), testtunes.Pitches(chords.Hear(clip).ClearNotes()))
}

func TestCutCountsFromItsStart(t *testing.T) {
	sound := chords.Hear(band.Instrument{}.Play([]midi.Note{{Start: 0.5, End: 1, Pitch: 60}, {Start: 1.5, End: 3, Pitch: 67}}))
	cut := sound.Cut(1, 2)
	notes := pitch.AllNotes(&midi.Score{Parts: cut.Parts(nil)})
	require.Equal(t, []uint8{67}, testtunes.Pitches(notes))
	assert.InDelta(t, 0.5, notes[0].Start, 0.05)
	assert.InDelta(t, 1, notes[0].End, 1e-9)
	assert.Zero(t, sound.Cut(50, 60).Seconds())
}

func TestSilenceAndScrapsHaveNoNotes(t *testing.T) {
	for _, samples := range []int{0, 1, 159, 161, 700, 16_000} {
		sound := chords.Hear(audio.Clip{Rate: band.Rate, Samples: make([]float32, samples)})
		assert.Empty(t, sound.Parts(nil), samples)
		assert.Zero(t, sound.Temperament(), samples)
	}
}

func TestALeadIsCutWhereItIsStruckAgain(t *testing.T) {
	sound := chords.Hear(band.Instrument{}.Play([]midi.Note{{Start: 0.5, End: 0.95, Pitch: 72}, {Start: 0.5, End: 1.5, Pitch: 53}, {Start: 1, End: 1.5, Pitch: 72}}))
	parts := sound.Parts([]midi.Note{{Start: 0.48, End: 1.5, Pitch: 72}})
	require.Equal(t, []uint8{72, 72}, testtunes.Pitches(parts[0].Notes))
	assert.InDelta(t, 1, parts[0].Notes[1].Start, 0.05)
	assert.Equal(t, []uint8{53}, testtunes.Pitches(pitch.AllNotes(&midi.Score{Parts: parts[1:]})))
}
