package sung

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"melodyfind/internal/search"
	"melodyfind/internal/testkit/testcatalog"
	"melodyfind/midi"
)

func TestAGuessLaysALineOutAtItsPaceAndCutsLongWaitsShort(t *testing.T) {
	var notes []midi.Note
	for i, start := range []float64{0, 0.25, 0.5, 1, 11, 11.25} {
		notes = append(notes, midi.Note{Start: start, End: start + 0.25, Pitch: uint8(60 + i)})
	}
	line, g := testcatalog.Of(t, notes).NewReader(), guess{slot: 2, time: 1, pace: 2}
	laid, first := g.layOut(nil, line, 0.6, 100)
	assert.Equal(t, 1, first)
	assert.Equal(t, []written{{0.5, 61}, {1, 62}, {2, 63}, {2 + maxHeld, 64}, {2.5 + maxHeld, 65}, {3 + maxHeld, 0}}, laid)
	assert.InDelta(t, 2, paceAt(line, 0, []search.Change{{Onset: 4}, {Onset: 4.5}, {Onset: 5}, {Onset: 6}}), 1e-4)
}
