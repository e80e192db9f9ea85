package corpus

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"melodyfind/midi"
)

func TestTheTempoIsThatOfMostOfTheTime(t *testing.T) {
	score := &Score{Notes: []midi.Note{{End: 1}, {Start: 29, End: 30}}}
	assert.Zero(t, score.Tempo())
	score.Bars = midi.Bars{{Length: 4, Number: 1, Beats: 4}, {Start: 8, Length: 2, Number: 3, Beats: 6}, {Start: 28, Length: 1, Number: 13, Beats: 6}}
	score.Metres = []midi.Metre{{Beats: 4, Unit: 4}, {Start: 8, Beats: 6, Unit: 8}}
	assert.Equal(t, 90.0, score.Tempo())
	assert.Equal(t, 8, score.MetreAt(8).Unit)
}
