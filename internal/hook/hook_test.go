package hook

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

type spans [][2]float32

func (s spans) Len() int                           { return len(s) }
func (s spans) Span(note int) (start, end float32) { return s[note][0], s[note][1] }

func TestOpenings(t *testing.T) {
	line := spans{{0, 1}, {1, 2}, {2, 3}, {3, 6}, {6, 7}, {7, 8}, {8, 9}, {14, 15}, {15, 16}}
	assert.Equal(t, Opening{1, 1, 1}, OpeningAt(line, 0))
	assert.Equal(t, Opening{Line: 0.5}, OpeningAt(line, 1), "after a pickup")
	assert.Zero(t, OpeningAt(line, 5))
	assert.Zero(t, OpeningAt(line, 4).Section)
	assert.InDelta(t, 0.4, OpeningAt(line, 4).Phrase, 0.1, "after a long note")
	assert.Equal(t, Opening{Section: 1, Phrase: 1}, OpeningAt(line, 7))
	assert.Zero(t, OpeningAt(spans{{1, 1}, {1, 1}, {1, 1}}, 2))
}

func TestAnOstinatoIsNoStrongerThanAnOpeningThatReturns(t *testing.T) {
	assert.Zero(t, Strength(Opening{}, 0))
	assert.Greater(t, Strength(Opening{}, 3), Strength(Opening{}, 1))
	assert.Greater(t, Strength(Opening{1, 1, 1}, 1), Strength(Opening{}, 200))
}
