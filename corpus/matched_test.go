package corpus_test

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/testkit/synth"
	"melodyfind/midi"
	"melodyfind/pitch"
)

const leapingAir = "C5:2 G5:2 F5 D5 E5:2 A5:2 G5 E5 D5:2 B5:2 A5 F5 G5:2 C5:2"

// matchIn returns the best match for a query in one score of some parts.
func matchIn(t *testing.T, query *corpus.Query, parts ...[]midi.Note) (corpus.Match, *corpus.Score) {
	var file bytes.Buffer
	written := &midi.Score{}
	for _, notes := range parts {
		written.Parts = append(written.Parts, midi.Part{Notes: notes})
	}
	require.NoError(t, midi.Write(&file, written))
	path := filepath.Join(t.TempDir(), "air.mid")
	require.NoError(t, os.WriteFile(path, file.Bytes(), 0o600))
	collection, _, err := corpus.Build(t.Context(), []string{path}, nil)
	require.NoError(t, err)
	matches, err := collection.Search(t.Context(), query, corpus.SearchOptions{})
	require.NoError(t, err)
	require.NotEmpty(t, matches)
	score, err := collection.Score(matches[0].Path)
	require.NoError(t, err)
	return matches[0], score
}

func typedNotes(t *testing.T, typed string) []midi.Note {
	melody, err := pitch.ParseNotes(typed)
	require.NoError(t, err)
	return melody.Notes
}

func keysOf(notes []midi.Note) (keys []uint8) {
	for _, note := range notes {
		keys = append(keys, note.Pitch)
	}
	return keys
}

func TestAMatchShowsTheMelodyWithoutTheArpeggiosBetweenItsNotes(t *testing.T) {
	air := typedNotes(t, leapingAir)
	mixed := typedNotes(t, strings.ReplaceAll(leapingAir, ":2", " G4:.5 B4:.5"))
	query, err := corpus.ParseQuery(t.Context(), "typed", strings.NewReader(leapingAir))
	require.NoError(t, err)
	match, score := matchIn(t, query, mixed, typedNotes(t, "C2:8 G2:8 C2:8"))
	require.Greater(t, match.Occurrences[0].Notes, len(air), "no line holds the melody alone")
	matched := query.Matched(match, score)
	require.Equal(t, keysOf(air), keysOf(matched))
	assert.InDelta(t, air[0].End, matched[0].End, 0.01, "it is held as the query holds it")

	var file bytes.Buffer
	require.NoError(t, query.WriteMatchMIDI(&file, match, score))
	saved, err := midi.Read(file.Bytes())
	require.NoError(t, err)
	assert.Equal(t, keysOf(air), keysOf(saved.Parts[0].Notes))
	assert.Nil(t, query.Matched(corpus.Match{}, score))
	assert.Error(t, query.WriteMatchMIDI(&file, match, nil))
}

func TestAMatchKeepsTheNotesOfAMelodyThatTheQueryLeftOut(t *testing.T) {
	ornate := typedNotes(t, strings.Replace(leapingAir, "E5:2 A5:2", "E5:1.5 F5:.25 G5:.25 A5 A5", 1))
	for _, asked := range [][]byte{[]byte(leapingAir), synth.WAV(synth.Hum(typedNotes(t, leapingAir), synth.Voice{Transpose: -17}))} {
		query, err := corpus.ParseQuery(t.Context(), "query", bytes.NewReader(asked))
		require.NoError(t, err)
		match, score := matchIn(t, query, ornate, typedNotes(t, "C2:8 G2:8 C2:8"))
		assert.Equal(t, keysOf(ornate), keysOf(query.Matched(match, score)), query.Kind())
	}
}
