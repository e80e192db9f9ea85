package corpus

import (
	"io"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/pitch"
)

func motifScore(t *testing.T, notes string) *Score {
	t.Helper()
	melody, err := pitch.ParseNotes(notes)
	require.NoError(t, err)
	return &Score{Lines: []pitch.Line{{Name: "Flute", Notes: melody.Notes}}, Notes: melody.Notes}
}

func TestMotifOccurrencesSayHowTheyRelate(t *testing.T) {
	score := motifScore(t, `
		C4 G4 F4:0.5 E4:0.5 A4 D4 B3 C4:2   C4 G4 F4:0.5 E4:0.5 A4 D4 B3 C4:2   Bb5:4
		G3 D4 C4:0.5 B3:0.5 E4 A3 F#3 G3:2  Eb2:4
		D4 D5 B4:0.5 A4:0.5 G5 F4 A3 D4:2`)
	motifs, err := score.Motifs(t.Context(), MotifOptions{Top: 10})
	require.NoError(t, err)
	run := &MotifRun{Times: 2, End: 8, Description: "twice running"}
	assert.Equal(t, []Motif{{
		Notes: 8, Names: []string{"C4", "G4", "F4", "E4", "A4", "D4", "B3", "C4"}, Kind: MelodicMotif,
		Occurrences: []MotifOccurrence{
			{Passage: score.passage(0, 0, 8), Relation: MotifExact, Square: true, Run: run},
			{Passage: score.passage(0, 8, 8), Relation: MotifExact, Square: true},
			{Passage: score.passage(0, 17, 8), Relation: MotifTransposed, Semitones: -5},
			{Passage: score.passage(0, 26, 8), Relation: MotifSameShape, Semitones: 2},
		},
	}}, motifs)
}

func TestMotifOptionsCannotBeNegative(t *testing.T) {
	score := motifScore(t, "C4 D4 C4 D4")
	_, err := score.Motifs(t.Context(), MotifOptions{Top: -1})
	assert.Error(t, err)
	_, err = score.LongestSquares(MotifOptions{MinNotes: -1})
	assert.Error(t, err)
}

func TestAnEmptyScoreHasNoMotifs(t *testing.T) {
	motifs, err := new(Score).Motifs(t.Context(), MotifOptions{})
	require.NoError(t, err)
	assert.Empty(t, motifs)
}

func TestWriteSVGRefusesMotifsOfAnotherScore(t *testing.T) {
	score := motifScore(t, "C4 D4 C4 D4")
	assert.Error(t, score.WriteSVG(io.Discard, []Motif{{}}))
	assert.Error(t, score.WriteSVG(io.Discard, []Motif{{Occurrences: []MotifOccurrence{{Passage: Passage{Notes: 5}}}}}))
}
