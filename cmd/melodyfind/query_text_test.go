package main

import (
	"bytes"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/testkit/testtunes"
	"melodyfind/internal/wire"
	"melodyfind/midi"
)

func typedPitches(notes []midi.Note) string {
	return strings.Trim(fmt.Sprint(testtunes.Pitches(notes)), "[]")
}

func TestTextFoldsVersionsAndJSONNumbersThem(t *testing.T) {
	folder, tune := t.TempDir(), testtunes.Random(1, 120)
	for i := range 6 {
		version := testtunes.Retimed(testtunes.Transposed(tune, i), 0, 1+float64(i)/10)
		testtunes.Save(t, folder, fmt.Sprintf("air%d.mid", i), testtunes.File(t, "Morning Air", version))
	}
	for i := range 5 {
		testtunes.Save(t, folder, fmt.Sprintf("other%d.mid", i), testtunes.File(t, "", testtunes.Random(2+i, 120)))
	}
	query := func(flags ...string) outcome {
		return melodyfind(t, append([]string{"query", "-i", folder, typedPitches(tune[:12])}, flags...)...)
	}
	text := query("--top", "2").stdout
	assert.Regexp(t, `^ 1\. Morning Air .*\n(    .*\n)+(    another version: Morning Air .*\n){3}    and 2 more versions`, text)
	assert.Regexp(t, `\n 2\. .*other\d\.mid`, strings.ReplaceAll(text, "\n    ", " "))
	assert.NotContains(t, text, " 3. ")
	assert.Contains(t, query("--top", "0").stdout, " 6. Morning Air")

	matches := jsonLines[wire.Answer](t, query("--top", "2", "--json"))[0].Matches
	require.Len(t, matches, 2)
	assert.Equal(t, []int{1, 1}, []int{matches[0].Piece, matches[1].Piece})
}

func TestAWholeScoreGetsAHintAboutSimilar(t *testing.T) {
	for notes, wanted := range map[int]bool{20: false, 120: true} {
		path := testtunes.Save(t, t.TempDir(), "a.mid", testtunes.File(t, "", testtunes.Random(1, notes)))
		assert.Equal(t, wanted, strings.Contains(melodyfind(t, "query", "-i", filepath.Dir(path), path).stderr, "melodyfind similar"), notes)
	}
}

func TestTextGivesTheWordsAndCallsAnUpbeatBarZero(t *testing.T) {
	tune := testtunes.Random(1, 30)
	score := &midi.Score{Parts: []midi.Part{{Name: "Voice", Notes: tune}}, Bars: midi.Bars{{Start: -1.5, Length: 2, Number: 0, Beats: 4}}}
	for i, word := range strings.Fields(strings.Repeat("oh ", 10) + "the river runs down to the wide grey sea today " + strings.Repeat("ah ", 10)) {
		score.Lyrics = append(score.Lyrics, midi.Syllable{Start: tune[i].Start, Text: word + " "})
	}
	var file bytes.Buffer
	require.NoError(t, midi.Write(&file, score))
	folder := t.TempDir()
	testtunes.Save(t, folder, "song.mid", file.Bytes())
	assert.Contains(t, melodyfind(t, "query", "-i", folder, "--exact", typedPitches(tune[10:20])).stdout,
		"\n    “the river runs down to the wide grey sea today”\n")
	assert.Contains(t, melodyfind(t, "query", "-i", folder, "--exact", typedPitches(tune[:10])).stdout, "Voice, bar 0, 0:00.0 to ")
}
