package samples

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/pitch"
)

func TestBarsAreWholeAndUpbeatsAreBarZero(t *testing.T) {
	all, err := All()
	require.NoError(t, err)
	first := map[string]int{}
	for _, sample := range all {
		assert.Empty(t, sample.Score.Warnings, sample.Name)
		assert.Len(t, sample.Score.Bars, 1, "%s has a bar of another length", sample.Name)
		first[sample.Name], _ = sample.Score.Bars.At(sample.Score.Parts[0].Notes[0].Start)
	}
	assert.Equal(t, 0, first["amazing-grace.mid"])
	assert.Equal(t, 1, first["ode-to-joy.mid"])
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
