package played

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"melodyfind/internal/testkit/testcatalog"
	"melodyfind/internal/testkit/testtunes"
)

func TestTheQuickTestCountsTheNotesThatAreInPlace(t *testing.T) {
	tune := testtunes.Random(5, 60)
	c := testcatalog.OfScores(t, testtunes.Accompanied(tune, 1), tune)
	all, line := c.NewReader(), c.NewReader()
	all.OpenAll(0)
	line.OpenLine(1, 0)

	query := testtunes.Transposed(testtunes.Retimed(tune[20:36], 0, 0.8), 3)
	query[11].Pitch += 17
	right, wrong := guess{time: float32(query[4].Start), pace: 0.8, shift: -3}, guess{time: float32(query[4].Start), pace: 0.8, shift: -2}
	assert.InDelta(t, 15, followInTime(struckOf(query), all, line.Onset(24), right), 0.1)
	assert.Less(t, followInTime(struckOf(query), all, line.Onset(24), wrong), float32(5))
	assert.InDelta(t, 15, followInOrder(struckOf(query), line, 24, right), 0.1)
	assert.Less(t, followInOrder(struckOf(query), line, 24, wrong), float32(5))
}
