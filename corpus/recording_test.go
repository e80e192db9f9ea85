package corpus_test

import (
	"bytes"
	"io"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/hear/audio"
	"melodyfind/internal/testkit/band"
	"melodyfind/internal/testkit/synth"
	"melodyfind/internal/testkit/testtunes"
	"melodyfind/midi"
)

// arrangements returns a collection whose even scores have three voices, and whose odd ones are bare melodies.
func arrangements(t *testing.T) *corpus.Corpus {
	folder := t.TempDir()
	for seed := range 40 {
		notes := testtunes.Random(seed, 90)
		if seed%2 == 0 {
			notes = band.Accompanied(notes)
		}
		testtunes.Save(t, folder, tuneName(seed), testtunes.File(t, "", notes))
	}
	return build(t, folder)
}

func passageOf(seed, notes int) []midi.Note { return testtunes.Random(seed, 90)[30:][:notes] }

func recorded(t *testing.T, clips ...audio.Clip) *corpus.Query {
	return parseQuery(t, synth.WAV(band.Join(clips...)))
}

func performance(in band.Instrument, melody []midi.Note) audio.Clip {
	room := band.Room{Echo: 0.8, BassCut: 200, Noise: 0.05}
	return room.Record(in.Play(band.Accompanied(testtunes.Retimed(melody, 0.3, 1.15))))
}

func TestRecordings(t *testing.T) {
	c := arrangements(t)
	found := func(t *testing.T, query *corpus.Query, seed int) (corpus.Match, *corpus.Score) {
		match := search(t, c, query, topTen)[0]
		require.Equal(t, tuneName(seed), filepath.Base(match.Path))
		assert.Equal(t, corpus.Strong, match.Confidence)
		assert.InDelta(t, passageOf(seed, 1)[0].Start, match.Occurrences[0].Start, 1.1)
		score, err := c.Score(match.Path)
		require.NoError(t, err)
		return match, score
	}

	t.Run("chords are found in any key and tuning, also where the score has only the melody", func(t *testing.T) {
		for seed, in := range []band.Instrument{{}, {Tuning: 2.3}, {Bowed: true, Tuning: -0.45}, {Bowed: true}} {
			found(t, recorded(t, performance(in, passageOf(seed, 24))), seed)
		}
	})
	t.Run("chords after talk are drawn on the notes that were played", func(t *testing.T) {
		query := recorded(t, band.Talk(24), performance(band.Instrument{Tuning: -3.2}, passageOf(4, 24)))
		match, score := found(t, query, 4)
		overlay, onNotes := query.Overlay(match, score), 0
		for _, tone := range overlay.Tones {
			if slices.ContainsFunc(score.Notes, func(n midi.Note) bool { return float64(n.Pitch) == tone.Pitch && math.Abs(n.Start-tone.Start) < 0.1 }) {
				onNotes++
			}
		}
		assert.Empty(t, overlay.Trace)
		assert.Greater(t, onNotes, 32, "of 48")
		assert.Less(t, len(overlay.Tones), 2*onNotes)
	})
	t.Run("a hum after talk is drawn on its passage", func(t *testing.T) {
		query := recorded(t, band.Talk(24), synth.Hum(testtunes.Retimed(passageOf(5, 20), 0, 1), synth.Voice{Transpose: -9}), band.Talk(3))
		match, score := found(t, query, 5)
		near := 0
		for _, note := range passageOf(5, 20) {
			if slices.ContainsFunc(query.Overlay(match, score).Trace, func(p corpus.TracePoint) bool {
				return math.Abs(p.Time-(note.Start+note.End)/2) < 0.05 && math.Abs(p.Pitch-float64(note.Pitch)) < 0.6
			}) {
				near++
			}
		}
		assert.GreaterOrEqual(t, near, 18)
	})
	t.Run("what is not in the collection is not strong, however short", func(t *testing.T) {
		for i, notes := range []int{5, 8, 12, 18, 30} {
			matches, err := c.Search(t.Context(), recorded(t, performance(band.Instrument{Bowed: i%2 == 1}, passageOf(100+i, notes))), topTen)
			if err != nil {
				require.ErrorIs(t, err, corpus.ErrTooShort)
			}
			for _, match := range matches {
				assert.NotEqual(t, corpus.Strong, match.Confidence, notes)
			}
		}
	})
	t.Run("a singer over other music is found and shown", func(t *testing.T) {
		melody := testtunes.Retimed(passageOf(7, 24), 0, 1)
		backing := band.Instrument{}.Play(band.Accompanied(testtunes.Transposed(testtunes.Retimed(testtunes.Random(99, 16), 0, 1.6), -4)))
		query := recorded(t, band.Mix(synth.Hum(melody, synth.Voice{Vibrato: 0.3}).At(band.Rate), backing, 1))
		found(t, query, 7)
		assert.Equal(t, "melody", query.Score().Lines[0].Name)
	})
	t.Run("a whole song is found by a late passage", func(t *testing.T) {
		other := performance(band.Instrument{}, testtunes.Random(98, 100))
		require.Greater(t, other.Seconds(), 40.0)
		found(t, recorded(t, other, performance(band.Instrument{}, passageOf(9, 24))), 9)
	})
	t.Run("one chord is too short", func(t *testing.T) {
		_, err := c.Search(t.Context(), recorded(t, performance(band.Instrument{}, passageOf(0, 1))), topTen)
		assert.ErrorIs(t, err, corpus.ErrTooShort)
	})
	t.Run("options narrow the search", func(t *testing.T) {
		middle, opening := recorded(t, performance(band.Instrument{}, passageOf(6, 24))), recorded(t, performance(band.Instrument{}, testtunes.Random(6, 24)))
		assert.Equal(t, []string{tuneName(6)}, names(search(t, c, opening, corpus.SearchOptions{Top: 1, AtStart: true})))
		for _, match := range search(t, c, middle, corpus.SearchOptions{AtStart: true}) {
			assert.LessOrEqual(t, match.Occurrences[0].Note, 1)
		}
		assert.NotContains(t, names(search(t, c, middle, corpus.SearchOptions{Filter: "melody-01"})), tuneName(6))
	})
	t.Run("a match that is not the score's has no picture", func(t *testing.T) {
		query := recorded(t, performance(band.Instrument{}, passageOf(8, 24)))
		match, score := found(t, query, 8)
		require.NoError(t, query.WriteSVG(io.Discard, match, score))
		other, err := corpus.ParseScore("other.mid", testtunes.File(t, "", testtunes.Random(200, 300)))
		require.NoError(t, err)
		for _, wrong := range []*corpus.Score{nil, {}, other} {
			assert.Error(t, query.WriteSVG(io.Discard, match, wrong))
			assert.Zero(t, query.Overlay(match, wrong))
		}
		assert.Error(t, query.WriteSVG(io.Discard, corpus.Match{}, score))
		assert.Zero(t, query.Overlay(corpus.Match{}, score))
	})
}

func TestHeardChordsAreShownAndSaved(t *testing.T) {
	query := recorded(t, performance(band.Instrument{}, passageOf(0, 16)))
	heard := query.Score()
	assert.Equal(t, corpus.KindAudio, query.Kind())
	assert.Empty(t, query.Track().Pitch)
	assert.Equal(t, heard.Lines[0].Notes, query.Notes())
	assert.InDelta(t, 32, len(heard.Notes), 10)

	var file bytes.Buffer
	require.NoError(t, query.WriteMIDI(&file))
	saved, err := corpus.ParseScore("heard.mid", file.Bytes())
	require.NoError(t, err)
	assert.Equal(t, testtunes.Pitches(heard.Notes), testtunes.Pitches(saved.Notes))
}
