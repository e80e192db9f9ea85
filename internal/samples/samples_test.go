package samples

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/pitch"
)

// measure returns the quarter notes in a bar, closing rests included, and how many notes sound in it.
func measure(t *testing.T, bar string) (quarters float64, notes int) {
	melody, err := pitch.ParseNotes(bar + " C4")
	require.NoError(t, err)
	notes = len(melody.Notes) - 1
	return melody.Notes[notes].Start * typedTempo / 60, notes
}

func barsOf(e entry) []string {
	return strings.Split(strings.TrimRight(e.notes, " |\n"), "|")
}

func TestEveryBarAddsUpToItsMetre(t *testing.T) {
	entries, err := readTunebook(tunebook)
	require.NoError(t, err)
	for _, e := range entries {
		bars := barsOf(e)
		for i, bar := range bars {
			allowed := []float64{e.quartersPerBar()}
			if i == 0 && e.pickup > 0 {
				allowed = []float64{e.pickup}
			} else if i == len(bars)-1 {
				allowed = append(allowed, e.quartersPerBar()-e.pickup)
			}
			quarters, _ := measure(t, bar)
			assert.Contains(t, allowed, quarters, "%s, bar %d: %s", e.name, i+1, bar)
		}
	}
}

func TestNotesFallInTheBarsTheyAreWrittenIn(t *testing.T) {
	entries, err := readTunebook(tunebook)
	require.NoError(t, err)
	for _, e := range entries {
		score, err := e.score()
		require.NoError(t, err)
		var written, placed []int
		for i, bar := range barsOf(e) {
			_, notes := measure(t, bar)
			written = append(written, slices.Repeat([]int{i + 1}, notes)...)
		}
		for _, note := range score.Parts[0].Notes {
			bar, _ := score.Bars.At(note.Start)
			placed = append(placed, bar)
		}
		assert.Equal(t, written, placed, e.name)
	}
}

func TestTunes(t *testing.T) {
	tunes, err := Tunes()
	require.NoError(t, err)
	require.GreaterOrEqual(t, len(tunes), 30)
	contours := map[string]string{}
	for i, tune := range tunes {
		if i > 0 {
			assert.Less(t, tunes[i-1].Name, tune.Name)
		}
		require.Len(t, tune.Score.Parts, 1)
		contours[tune.Score.Title] = pitch.ContourOf(tune.Score.Parts[0].Notes[:15]).String()
	}
	assert.Equal(t, "*RUURDDDDRUURDR", contours["Ode to Joy"])
	assert.Equal(t, "*UUDRUUDUUUDUUR", contours["Frère Jacques"])
}

func TestCRLFCheckoutReadsTheSame(t *testing.T) {
	want, err := readTunebook(tunebook)
	require.NoError(t, err)
	got, err := readTunebook(strings.ReplaceAll(tunebook, "\n", "\r\n"))
	require.NoError(t, err)
	assert.Equal(t, want, got)
}
