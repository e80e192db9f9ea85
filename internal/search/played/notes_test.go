package played

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/testkit/testtunes"
	"melodyfind/midi"
	"melodyfind/pitch"
)

func TestOnlyTheOpeningOfALongPerformanceIsAligned(t *testing.T) {
	notes := testtunes.Accompanied(testtunes.Random(1, 200), 1)
	opening := NewPerformance(notes, pitch.Lines(&midi.Score{Parts: []midi.Part{{Notes: notes}}})).opening()
	assert.Len(t, opening.Lead.Notes, maxLeadNotes)
	assert.True(t, opening.Lead.Timed)
	require.NotEmpty(t, opening.Lines)
	for _, line := range append(opening.Lines, opening.Notes) {
		assert.LessOrEqual(t, line[len(line)-1].Start, opening.Lead.Notes[maxLeadNotes-1].Start)
	}
}

func TestNotesEnteredStepByStepHaveNoRhythm(t *testing.T) {
	notes := testtunes.Random(2, 12)
	for i := range notes {
		notes[i].Start, notes[i].End = float64(i), float64(i+1)
	}
	assert.False(t, NewPerformance(notes, nil).opening().Lead.Timed)
}

func TestAStepIsOpenUnlessBothItsOctavesAreKnown(t *testing.T) {
	assert.Nil(t, Performance{}.open())
	assert.Nil(t, Performance{Guessed: []bool{true, false, false}}.open(), "a first note without one is in octave 4")
	assert.Equal(t, []bool{false, false, true, true, false}, Performance{Guessed: []bool{false, false, true, false, false}}.open())
}
