package sung

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/search"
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
