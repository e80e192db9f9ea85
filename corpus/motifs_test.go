package corpus

import (
	"cmp"
	"io"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/midi"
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

func TestWhatIsNotOfThisScoreGivesNothing(t *testing.T) {
	score := motifScore(t, "C4 D4 C4 D4 F4 E4")
	for _, square := range []Square{
		{}, {Period: 4}, {Passage: Passage{Line: 1}, Period: 2}, {Passage: Passage{Note: 2}, Period: 2},
		{Period: 2, Run: &MotifRun{}}, {Period: 2, Run: &MotifRun{Times: math.MaxInt}},
	} {
		assert.Zero(t, score.SquareMotif(square))
	}
	assert.Len(t, score.SquareMotif(Square{Period: 2}).Occurrences, 2)
	assert.Nil(t, score.OccurrenceNotes(MotifOccurrence{}))
	assert.Error(t, score.WriteMotifMIDI(io.Discard, Motif{}))
}

func TestAnEntryInAnInnerVoiceHasAPassageAndItsOwnNotes(t *testing.T) {
	const theme = "C4:1 G4:1 F4:0.5 E4:0.5 A4:1.5 D4:0.5 E4:1 B3:1 C4:3 "
	score := motifScore(t, theme+"A5:2 "+theme+"Bb2:2 "+theme)
	entry := score.Notes[20:]
	for _, n := range entry {
		score.Notes = append(score.Notes, midi.Note{Start: n.Start, End: n.End, Pitch: 84}, midi.Note{Start: n.Start, End: n.End, Pitch: 36})
	}
	entry = slices.Clone(entry)
	slices.SortFunc(score.Notes, func(a, b midi.Note) int { return cmp.Or(cmp.Compare(a.Start, b.Start), int(b.Pitch)-int(a.Pitch)) })
	score.Parts, score.Lines[0].Notes = []midi.Part{{Notes: score.Notes}}, pitch.TopLine(score.Notes)

	motifs, err := score.Motifs(t.Context(), MotifOptions{Top: 1})
	require.NoError(t, err)
	require.Len(t, motifs[0].Occurrences, 3)
	o := motifs[0].Occurrences[2]
	assert.Equal(t, MotifRestated, o.Relation)
	assert.Equal(t, "inner voice", o.Voice.Name)
	assert.Equal(t, score.passage(0, 20, 9), o.Passage)
	for i, n := range score.OccurrenceNotes(o) {
		assert.Equal(t, entry[i].Pitch, n.Pitch)
	}
	assert.NoError(t, score.WriteMIDI(io.Discard, o.Passage))
}

func TestMotifsAreSpeltForTheirKey(t *testing.T) {
	const turn = "B4:0.25 A4:0.25 G#4:0.25 A4:0.25 C5:1 "
	motifs, err := motifScore(t, turn+"E5:3 "+turn+"E4:0.5 A3:3").Motifs(t.Context(), MotifOptions{Top: 1})
	require.NoError(t, err)
	assert.Equal(t, []string{"B4", "A4", "G#4", "A4", "C5"}, motifs[0].Names)
}
