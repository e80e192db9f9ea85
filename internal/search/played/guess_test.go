package played

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/search"
	"melodyfind/internal/testkit/testcatalog"
	"melodyfind/internal/testkit/testtunes"
)

func TestAGuessHasTheKeyAndTempoDespiteAWrongNote(t *testing.T) {
	tune := search.Melody{Notes: testtunes.Random(3, 12)}.Changes().Notes
	s := engine{Driver: search.NewDriver[guess](testcatalog.Of(t, tune), search.Options{})}
	for wrong := range search.MinWindow {
		query := testtunes.Transposed(testtunes.Retimed(tune, 5, 1.5), -4)
		query[wrong].Pitch += 20
		g, ok := s.guessAt(0, s.windows(query, nil, 5, 0)[0].Changes)
		require.True(t, ok)
		assert.Equal(t, 4, g.shift)
		assert.InDelta(t, 1.5, g.pace, 0.01)
		assert.EqualValues(t, 5, g.time)
	}
	_, ok := s.guessAt(len(tune)-2, s.windows(tune, nil, 5, 0)[0].Changes)
	assert.False(t, ok, "the line ends within the window")
}
