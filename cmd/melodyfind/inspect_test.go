package main

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/testkit/testtunes"
	"melodyfind/internal/wire"
)

func TestInspectMarksAndSavesTheMelodyOfAnArrangement(t *testing.T) {
	folder, tune := t.TempDir(), testtunes.Retimed(testtunes.Random(3, 40), 2, 1)
	song := testtunes.Save(t, folder, "song.mid", testtunes.File(t, "Song", testtunes.Accompanied(tune, 1)))
	saved := filepath.Join(folder, "melody.mid")
	result := melodyfind(t, "inspect", song, "--midi", saved)
	require.Equal(t, found, result.status, result.stderr)
	assert.Regexp(t, `line 1  Flute, melody: 40 notes, 0:02.0 .*<- the melody`, result.stdout)

	scores := jsonLines[wire.Score](t, melodyfind(t, "inspect", "--json", song, saved))
	marked, extracted := scores[0].Lines[1], scores[1].Lines
	assert.True(t, marked.Melody)
	assert.False(t, scores[0].Lines[0].Melody)
	assert.Greater(t, slices.Min(marked.Tune), 0.3)
	assert.Zero(t, slices.Min(scores[0].Lines[0].Tune), "the top line has notes of the accompaniment")
	require.Len(t, extracted, 1)
	require.Len(t, extracted[0].Notes, len(tune))
	for i, note := range extracted[0].Notes {
		assert.EqualValues(t, tune[i].Pitch, note.Pitch)
		assert.InDelta(t, tune[i].Start, note.Start, 0.005)
	}
}

func TestInspectNamesTheFormatOfAScore(t *testing.T) {
	const sheet = "../../internal/formats/testdata/song.musicxml"
	for path, want := range map[string]string{sheet: "MusicXML", "../../examples/songbook.abc#2": "ABC", "../../examples/greensleeves.mid": "midi"} {
		assert.Contains(t, melodyfind(t, "inspect", path).stdout, ", "+want+")\n")
		assert.EqualValues(t, "midi", jsonLines[wire.Score](t, melodyfind(t, "inspect", "--json", path))[0].Kind)
	}
	data, err := os.ReadFile(sheet)
	require.NoError(t, err)
	assert.Contains(t, melodyfindWithInput(t, string(data), "inspect", "-").stdout, ", score)\n")
}
