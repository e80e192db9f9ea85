package search

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/store/catalog"
	"melodyfind/internal/testkit/testcatalog"
	"melodyfind/internal/testkit/testtunes"
	"melodyfind/midi"
)

func TestHitsAreGroupedByFileAndThinned(t *testing.T) {
	c := testcatalog.Of(t, testtunes.Random(1, 60), testtunes.Random(2, 60))
	second := catalog.BlockNotes
	hits := []Scored{
		{Slot: 0, Notes: 10, Score: 0.5}, {Slot: second + 1, Notes: 10, Score: 0.85}, {Slot: second + 2, Notes: 10, Score: 0.9},
		{Slot: second + 20, Notes: 10, Score: 0.8}, {Slot: second + 40, Notes: 10, Score: 0.3},
	}
	rank := func(options Options, thin Thinning) []Match {
		return options.Cut(RankFiles(c, slices.Clone(hits), options, thin, Judge{}))
	}
	matches := rank(Options{}, DropOverlaps)
	require.Len(t, matches, 2)
	assert.Equal(t, 1, matches[0].File)
	assert.Equal(t, []Hit{{0, 2, 10}, {0, 20, 10}}, matches[0].Hits)
	assert.Len(t, rank(Options{Top: 1}, KeepAll)[0].Hits, 4)
	assert.Equal(t, []Hit{{0, 0, 10}}, rank(Options{AtStart: true}, KeepAll)[0].Hits)
}

func scaleOf(notes int, seconds float64) (scale []midi.Note) {
	for i := range notes {
		scale = append(scale, midi.Note{Start: float64(i) * seconds, End: float64(i+1) * seconds, Pitch: uint8(48 + i/7*12 + [...]int{0, 2, 4, 5, 7, 9, 11}[i%7])})
	}
	return scale
}

func TestAShapeThatManyScoresHaveTellsLittle(t *testing.T) {
	var tunes [][]midi.Note
	for seed := range 200 {
		tunes = append(tunes, slices.Concat(scaleOf(14, 0.2), testtunes.Retimed(testtunes.Random(seed, 40), 3, 1)))
	}
	c, theme := testcatalog.Of(t, tunes...), Melody{Notes: testtunes.Random(1000, 40)}.Changes()
	assert.InDelta(t, 12, TellingChanges(c, Melody{Notes: theme.Notes[:12]}), 2)
	assert.Less(t, TellingChanges(c, Melody{Notes: scaleOf(12, 1)}), 6.0)
}

func TestAThemeComesBeforePassageworkOfTheSameShape(t *testing.T) {
	theme := testtunes.Random(5, 12)
	after := func(pace float64) []midi.Note {
		before := testtunes.Retimed(testtunes.Random(6, 20), 0, pace)
		return slices.Concat(before, testtunes.Retimed(theme, before[19].End, pace))
	}
	c := testcatalog.OfLines(t, testcatalog.WithTune(after(0.2), 2), catalog.Pack(after(20)), catalog.Pack(after(0.3)), catalog.Pack(after(1)), catalog.Pack(theme))
	matches, err := Exact(t.Context(), c, Melody{Notes: theme}, Options{})
	require.NoError(t, err)
	require.Len(t, matches, 5)
	for rank, match := range matches {
		assert.Equal(t, 4-rank, match.File)
		assert.GreaterOrEqual(t, match.Score, leastTransposed)
	}
}
