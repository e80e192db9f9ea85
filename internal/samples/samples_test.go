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

func TestNotesFallInTheWholeBarsTheyAreWrittenIn(t *testing.T) {
	all, err := All()
	require.NoError(t, err)
	for i, paragraph := range strings.Split(strings.ReplaceAll(book, "\r", ""), "\n\n")[1:] {
		_, text, _ := strings.Cut(paragraph, "\n")
		score, bars := all[i].Score, strings.Split(strings.TrimRight(text, " |\n"), "|")
		var written, placed []int
		for i, bar := range bars {
			quarters, notes := measure(t, bar)
			if i > 0 && i < len(bars)-1 {
				assert.Equal(t, 4*float64(score.Metres[0].Beats)/float64(score.Metres[0].Unit), quarters, bar)
			}
			written = append(written, slices.Repeat([]int{i + 1}, notes)...)
		}
		for _, note := range score.Parts[0].Notes {
			bar, _ := score.Bars.At(note.Start)
			placed = append(placed, bar)
		}
		assert.Equal(t, written, placed, score.Title)
	}
}

func TestAll(t *testing.T) {
	all, err := All()
	require.NoError(t, err)
	require.GreaterOrEqual(t, len(all), 30)
	contours := map[string]string{}
	for i, sample := range all {
		if i > 0 {
			assert.Less(t, all[i-1].Name, sample.Name)
		}
		require.Len(t, sample.Score.Parts, 1)
		contours[sample.Score.Title] = pitch.ContourOf(sample.Score.Parts[0].Notes[:15]).String()
	}
	assert.Equal(t, "*RUURDDDDRUURDR", contours["Ode to Joy"])
	assert.Equal(t, "*UUDRUUDUUUDUUR", contours["Frère Jacques"])
}

func TestCRLFCheckoutReadsTheSame(t *testing.T) {
	want, err := All()
	require.NoError(t, err)
	defer func(kept string) { book = kept }(book)
	book = strings.ReplaceAll(book, "\n", "\r\n")
	got, err := All()
	require.NoError(t, err)
	assert.Equal(t, want, got)
}
