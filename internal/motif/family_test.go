package motif

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/midi"
	"melodyfind/pitch"
)

func relations(m Motif) (all []Relation) {
	for _, o := range m.Occurrences {
		all = append(all, o.Relation)
	}
	return all
}

func TestEachVariantIsFoundAndNamed(t *testing.T) {
	for want, variant := range map[Relation]string{
		Exact:        opening,
		Transposed:   openingInG,
		SameShape:    "A3:1 E4:1 D4:0.5 C4:0.5 F4:1.5 B3:0.5 C4:1 G#3:1 A3:3",
		TonalAnswer:  "G4:1 C5:1 C5:0.5 B4:0.5 E5:1.5 A4:0.5 B4:1 F#4:1 G4:3",
		Varied:       "C4:1 G4:1 F4:0.5 E4:0.5 A4:1.5 D4:0.5 E4:1 F4:1 C4:3",
		Ornamented:   "C4:0.5 E4:0.5 G4:0.5 A4:0.5 F4:0.5 E4:0.5 A4:0.5 G4:0.5 F4:0.5 D4:0.5 E4:0.5 C4:0.5 B3:0.5 A3:0.5 C4:3",
		Inversion:    "G4:1 C4:1 D4:0.5 E4:0.5 B3:1.5 F4:0.5 E4:1 A4:1 G4:3",
		Augmentation: "C4:2 G4:2 F4:1 E4:1 A4:3 D4:1 E4:2 B3:2 C4:6",
		Diminution:   "C4:0.5 G4:0.5 F4:0.25 E4:0.25 A4:0.75 D4:0.25 E4:0.5 B3:0.5 C4:1.5",
	} {
		line := typed(t, opening+interlude+opening+interlude2+"G2:3.5 "+variant)
		motifs := analyse(t, Score{Lines: []pitch.Line{line}}, 10).Motifs
		require.NotEmpty(t, motifs, want)
		if assert.Equal(t, []Relation{Exact, Exact, want}, relations(motifs[0])) {
			assert.Equal(t, line.Notes[27:], motifs[0].Occurrences[2].Notes, want)
		}
	}
}

func TestAThemeAndOneVariantAreAMotif(t *testing.T) {
	for want, variant := range map[Relation]string{
		Inversion:    "G4:1 C4:1 D4:0.5 E4:0.5 B3:1.5 F4:0.5 E4:1 A4:1 G4:3",
		Augmentation: "C4:2.1 G4:1.9 F4:1 E4:1.05 A4:2.9 D4:1 E4:2.1 B3:2 C4:5",
		Varied:       "C4:1 G4:1 F4:0.5 G4:0.5 A4:1.5 D4:0.5 E4:1 B3:1 C4:3",
	} {
		motifs := analyse(t, Score{Lines: []pitch.Line{typed(t, opening+interlude+variant)}}, 10).Motifs
		if assert.Len(t, motifs, 1, want) {
			assert.Equal(t, []Relation{Exact, want}, relations(motifs[0]))
			assert.Len(t, motifs[0].Occurrences[0].Notes, 9, want)
		}
	}
}

func polyphony(voices ...[]midi.Note) []midi.Note {
	var score midi.Score
	for _, notes := range voices {
		score.Parts = append(score.Parts, midi.Part{Notes: notes})
	}
	return pitch.AllNotes(&score)
}

func TestEntriesOutsideTheLinesKeepTheirOwnNotes(t *testing.T) {
	stated := typed(t, opening+interlude+opening).Notes
	entry := moved(typed(t, opening), 0, 20).Notes
	above := moved(typed(t, "E5:1 F5:1.5 D5:1 G5:1 E5:1.5 D5:1 E5:3"), 0, 20).Notes
	below := moved(typed(t, "C2:4 F2:3 C2:3"), 0, 20).Notes
	for want, score := range map[Voice]Score{
		InnerVoice:   keyboard(polyphony(stated, entry, above), below),
		Bass:         keyboard(polyphony(stated, entry, above)),
		BetweenParts: keyboard(polyphony(stated, entry[:5], above), polyphony(entry[5:], below)),
	} {
		m := analyse(t, score, 10).Motifs[0]
		require.Equal(t, []Relation{Exact, Exact, Restated}, relations(m), want)
		o := m.Occurrences[2]
		assert.Equal(t, want, o.Voice)
		assert.Equal(t, pitchesOf(entry), pitchesOf(o.Notes))
		nearest := score.Lines[o.Sequence].Notes[o.Offset:][:o.Length]
		assert.True(t, nearest[0].Start >= 20 && nearest[o.Length-1].Start <= entry[8].Start, want)
	}
}

func TestAFugueIsKnownByItsAnswer(t *testing.T) {
	const answer = "G4:1 C5:1 C5:0.5 B4:0.5 E5:1.5 A4:0.5 B4:1 F#4:1 G4:3 "
	episode := "E3:0.5 G3:0.5 F3:0.5 A3:0.5 "
	alto := typed(t, opening+episode+episode+episode+episode+episode).Notes
	motifs := analyse(t, keyboard(polyphony(alto, moved(typed(t, answer), 0, 5).Notes), moved(typed(t, opening), -24, 10).Notes), 10).Motifs
	assert.Equal(t, []Relation{Exact, TonalAnswer, Transposed}, relations(motifs[0]))
	assert.Len(t, motifs[0].Occurrences[0].Notes, 9)
}

func TestTheTuneComesBeforeItsAccompaniment(t *testing.T) {
	other := "E5:1 C5:0.5 D5:0.5 G5:1 G5:1 B4:1.5 F5:0.5 D5:1 E5:3 "
	for tune := range 2 {
		lines := []pitch.Line{typed(t, opening+interlude+opening), typed(t, other+interlude2+other)}
		lines[tune].Melody, lines[tune].Tune = true, slices.Repeat([]uint8{pitch.MaxTune}, len(lines[tune].Notes))
		lines[1-tune].Tune = make([]uint8, len(lines[1-tune].Notes))
		assert.Equal(t, tune, motifsOf(t, 10, lines...)[0].Places[0].Sequence)
	}
}
