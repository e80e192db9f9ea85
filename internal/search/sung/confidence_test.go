package sung

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/search"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/testkit/testcatalog"
	"melodyfind/internal/testkit/testtunes"
	"melodyfind/midi"
)

func TestManyVersionsOfATuneAreAllStrong(t *testing.T) {
	tune := testtunes.Random(1000, 40)
	var tunes [][]midi.Note
	for seed := range 200 {
		if seed < 12 {
			tunes = append(tunes, testtunes.Transposed(tune, seed))
		}
		tunes = append(tunes, testtunes.Random(seed, 40))
	}
	track := testtunes.Singer{Error: 0.3}.Track(tune[:22])
	matches, err := Search(t.Context(), testcatalog.Of(t, tunes...), track, search.Melody{}, search.Options{Top: 13})
	require.NoError(t, err)
	assert.Equal(t, 12, slices.IndexFunc(matches, func(m search.Match) bool { return m.Confidence != search.Strong }))
}

func TestAHumIsNotStronglyAFewSecondsOfQuickAccompaniment(t *testing.T) {
	tune := testtunes.Random(1000, 20)
	track := testtunes.Singer{Error: 0.2}.Track(tune)
	for want, passage := range map[search.Confidence]catalog.Notes{
		search.Strong:   catalog.Pack(tune),
		search.Possible: testcatalog.WithTune(testtunes.Retimed(tune, 0, 0.38), 3),
	} {
		lines := []catalog.Notes{passage}
		for seed := range 100 {
			lines = append(lines, catalog.Pack(testtunes.Random(seed, 40)))
		}
		matches, err := Search(t.Context(), testcatalog.OfLines(t, lines...), track, search.Melody{Notes: track.Notes(), Timed: true}, search.Options{Top: 10})
		require.NoError(t, err)
		assert.Equal(t, 0, matches[0].File)
		assert.Equal(t, want, matches[0].Confidence)
	}
}
