package pitch_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/testkit/testtunes"
	"melodyfind/midi"
	"melodyfind/pitch"
)

func scoreOf(parts ...[]midi.Note) *midi.Score {
	score := &midi.Score{}
	for _, notes := range parts {
		score.Parts = append(score.Parts, midi.Part{Name: "Piano", Notes: notes})
	}
	return score
}

func inOnePart(voices ...[]midi.Note) *midi.Score { return scoreOf(pitch.AllNotes(scoreOf(voices...))) }

func someLineHolds(lines []pitch.Line, melody []midi.Note) bool {
	return slices.ContainsFunc(lines, func(line pitch.Line) bool {
		at := slices.Index(line.Notes, melody[0])
		return at >= 0 && len(line.Notes)-at >= len(melody) && slices.Equal(line.Notes[at:at+len(melody)], melody)
	})
}

// arpeggio plays a broken chord of low notes off the melody's beats.
func arpeggio(until float64) (notes []midi.Note) {
	for i := 0; float64(i)*0.25 < until; i++ {
		start := 0.125 + float64(i)*0.25
		notes = append(notes, midi.Note{Start: start, End: start + 0.7, Pitch: []uint8{36, 43, 48, 43}[i%4]})
	}
	return notes
}

func TestAMonophonicPartIsOneLine(t *testing.T) {
	tune := testtunes.Random(1, 60)
	legato := slices.Clone(tune)
	for i := range legato {
		legato[i].End += 0.06
	}
	for name, notes := range map[string][]midi.Note{
		"plain": tune, "legato": legato, "very quick": testtunes.Retimed(tune, 0, 0.04), "one note": tune[:1],
	} {
		assert.Equal(t, []pitch.Line{{Name: "Piano", Notes: notes, Melody: true}}, pitch.Lines(scoreOf(notes)), name)
	}
}

func TestTopLineTakesTheTopOfRolledChords(t *testing.T) {
	tune := testtunes.Random(2, 20)
	top := testtunes.Retimed(tune, 0.06, 1)
	score := inOnePart(testtunes.Transposed(tune, -12), testtunes.Retimed(testtunes.Transposed(tune, -5), 0.03, 1), top)
	assert.Equal(t, top, pitch.Lines(score)[0].Notes)
}

func TestAMelodyInsideAnArrangementHasALine(t *testing.T) {
	tune := testtunes.Random(3, 40)
	end := tune[len(tune)-1].End
	var descant, first, second []midi.Note
	for i, note := range tune {
		if i%4 == 0 {
			descant = append(descant, midi.Note{Start: note.Start, End: note.Start + 0.2, Pitch: 88})
		}
		if i/3%2 == 0 {
			first = append(first, note)
		} else {
			second = append(second, note)
		}
	}
	for name, score := range map[string]*midi.Score{
		"between the notes of an accompaniment": inOnePart(tune, arpeggio(end)),
		"under a descant":                       inOnePart(tune, arpeggio(end), descant),
		"passed between instruments":            scoreOf(first, second, arpeggio(end)),
	} {
		lines := pitch.Lines(score)
		assert.True(t, someLineHolds(lines, tune[1:39]), name)
		assert.False(t, someLineHolds(lines[:len(score.Parts)], tune[1:39]), "%s: the top lines alone would do", name)
	}
}

func TestReadingsThatAddNothingAreLeftOut(t *testing.T) {
	tune := testtunes.Random(4, 40)
	lines := pitch.Lines(scoreOf(tune, testtunes.Transposed(tune, -24)))
	require.Len(t, lines, 2)
	assert.Equal(t, tune, lines[0].Notes)
	assert.Equal(t, "Piano (2)", lines[1].Name)
}

func TestNoVoicePassesOverANoteThatSoundsAlone(t *testing.T) {
	subject := testtunes.Random(5, 14)
	subject[8].Pitch -= 7
	later := testtunes.Retimed(testtunes.Random(6, 40), 10, 1)
	for _, line := range pitch.Lines(inOnePart(subject, later, testtunes.Retimed(arpeggio(12), 10.125, 1))) {
		if !line.Melody { // which may, as runs between phrases sound alone too
			assert.Equal(t, subject, line.Notes[:len(subject)], line.Name)
		}
	}
}

func TestTheMelodyOfAHymnIsItsHighestVoice(t *testing.T) {
	score := &midi.Score{Parts: make([]midi.Part, 4)}
	for i := range 32 {
		start := float64(i)
		score.Lyrics = append(score.Lyrics, midi.Syllable{Start: start, Text: "la "})
		for p, lowest := range []int{48, 69, 62, 55} {
			note := midi.Note{Start: start, End: start + 1, Pitch: uint8(lowest + (i*i+p*i)%5), Velocity: 80}
			if p == 1 && i%4 == 3 { // the soprano has passing notes, so the others fit the words better
				score.Parts[p].Notes = append(score.Parts[p].Notes, midi.Note{Start: start, End: start + 0.5, Pitch: note.Pitch + 2, Velocity: 80})
				note.Start += 0.5
			}
			score.Parts[p].Notes = append(score.Parts[p].Notes, note)
		}
	}
	assert.True(t, pitch.Lines(score)[1].Melody)
}

func TestAPartWithOnlyWrittenNotesHasItsLine(t *testing.T) {
	notes := []midi.Note{{End: 1, Pitch: 60}, {Start: 1, End: 2, Pitch: 62}}
	lines := pitch.Lines(&midi.Score{Parts: []midi.Part{{Name: "Flute", Notes: notes}, {Name: "Oboe", Written: notes}}})
	assert.Equal(t, notes, lines[len(lines)-1].Notes)
}
