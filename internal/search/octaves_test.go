package search

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/testkit/testcatalog"
	"melodyfind/internal/testkit/testtunes"
	"melodyfind/midi"
)

func TestBothWaysOfEachLeapAreFoundAsAScanFindsThem(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	randomLine := func(notes int) []midi.Note {
		line := make([]midi.Note, notes)
		for i := range line {
			line[i] = midi.Note{Start: float64(i), End: float64(i + 1), Pitch: [...]uint8{55, 60, 62, 66, 67, 72}[random.IntN(6)]}
		}
		return line
	}
	lines := [][]midi.Note{randomLine(3000), randomLine(3000)}
	c, found := testcatalog.Of(t, lines...), 0
	for range 150 {
		query := randomLine(3 + random.IntN(4))
		open := make([]bool, len(query))
		for i := range open {
			open[i] = random.IntN(4) > 0
		}
		var want, got []int
		reader := c.NewReader()
		for file, line := range lines {
			reader.OpenLine(file, 0)
			for at := 0; at+len(query) <= len(line); at++ {
				fits, flipped := true, false
				for i := 1; i < len(query); i++ {
					typed, written := int(query[i].Pitch)-int(query[i-1].Pitch), int(line[at+i].Pitch)-int(line[at+i-1].Pitch)
					other := open[i] && typed*written < 0 && (typed-written == 12 || written-typed == 12)
					fits, flipped = fits && (typed == written || other), flipped || other
				}
				if fits && flipped {
					want = append(want, reader.Slot(at))
				}
			}
		}
		hits, err := OtherWayHits(t.Context(), c, NewScope(c, Options{}), Melody{Notes: query}, open)
		require.NoError(t, err)
		for _, hit := range hits {
			got = append(got, hit.Slot)
		}
		require.Equal(t, want, got, testtunes.Pitches(query))
		found += len(got)
	}
	assert.Greater(t, found, 500)
}
