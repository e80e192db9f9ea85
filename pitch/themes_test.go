package pitch_test

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/evaluate"
	"melodyfind/internal/testkit/evaldata"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// editsToFind returns the fewest wrong, missing and extra notes with which a line holds a theme, in any octave.
func editsToFind(theme, line []midi.Note) int {
	edits := make([]int, len(line)+1)
	for i, wanted := range theme {
		diagonal := edits[0]
		edits[0] = i + 1
		for j, note := range line {
			if note.Pitch%12 != wanted.Pitch%12 {
				diagonal++
			}
			diagonal, edits[j+1] = edits[j+1], min(diagonal, edits[j+1]+1, edits[j]+1)
		}
	}
	return slices.Min(edits)
}

// The networks never saw classical piano music, which names no melody. A dictionary's themes say where it lies.
func TestTheMelodyOfClassicalPianoMusicHoldsItsThemes(t *testing.T) {
	list, err := os.Open(evaldata.Dir(t, "themes/typed.tsv"))
	require.NoError(t, err)
	defer list.Close()
	cases, err := evaluate.ReadList(list, filepath.Dir(list.Name()))
	require.NoError(t, err)
	const fewEdits = 2
	var inMelody, inTopLine int
	for _, c := range cases {
		text, err := os.ReadFile(c.Query)
		require.NoError(t, err)
		theme, err := pitch.ParseNotes(string(text))
		require.NoError(t, err)
		data, err := os.ReadFile(evaldata.Dir(t, "asap/scores/"+c.Right[0]))
		require.NoError(t, err)
		score, err := midi.Read(data)
		require.NoError(t, err)
		score.Parts = []midi.Part{{Notes: pitch.AllNotes(score)}}
		lines := pitch.Lines(score)
		if editsToFind(theme.Notes, lines[slices.IndexFunc(lines, func(l pitch.Line) bool { return l.Melody })].Notes) <= fewEdits {
			inMelody++
		}
		if editsToFind(theme.Notes, lines[0].Notes) <= fewEdits {
			inTopLine++
		}
	}
	t.Logf("of %d themes, with both hands in one part: %d are in the melody, and %d in the top line", len(cases), inMelody, inTopLine)
	assert.Greater(t, inMelody, inTopLine)
}
