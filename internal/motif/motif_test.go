package motif

import (
	"context"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/index"
	"melodyfind/internal/testkit/naive"
	"melodyfind/midi"
	"melodyfind/pitch"
)

const (
	opening    = "C4:1 G4:1 F4:0.5 E4:0.5 A4:1.5 D4:0.5 E4:1 B3:1 C4:3 "
	openingInG = "G4:1 D5:1 C5:0.5 B4:0.5 E5:1.5 A4:0.5 B4:1 F#4:1 G4:3 "
	interlude  = "A5:0.25 F5:2 Eb5:0.75 Bb5:3 "
	interlude2 = "D3:2 F#3:0.25 F#3:0.25 C#3:4 "
)

func typed(t testing.TB, text string) pitch.Line {
	t.Helper()
	melody, err := pitch.ParseNotes(text)
	require.NoError(t, err)
	return pitch.Line{Notes: melody.Notes}
}

func moved(line pitch.Line, semitones int, seconds float64) pitch.Line {
	line.Notes = slices.Clone(line.Notes)
	for i, n := range line.Notes {
		line.Notes[i] = midi.Note{Start: n.Start + seconds, End: n.End + seconds, Pitch: uint8(int(n.Pitch) + semitones)}
	}
	return line
}

func analyse(t testing.TB, score Score, top int) Analysis {
	t.Helper()
	analysis, err := Analyse(t.Context(), score, Options{MinNotes: 4, Top: top})
	require.NoError(t, err)
	return analysis
}

// sketch is the first occurrence's length, and the places of all.
type sketch struct {
	Notes  int
	Kind   Kind
	Places []index.Place
}

func motifsOf(t testing.TB, top int, lines ...pitch.Line) (sketches []sketch) {
	t.Helper()
	for _, m := range analyse(t, Score{Lines: lines}, top).Motifs {
		s := sketch{Notes: m.Occurrences[0].Length, Kind: m.Kind}
		for _, o := range m.Occurrences {
			s.Places = append(s.Places, o.Place)
		}
		sketches = append(sketches, s)
	}
	return sketches
}

func longestRuns(t testing.TB, minPeriod, top int, lines ...pitch.Line) []Run {
	t.Helper()
	runs, err := LongestRuns(Score{Lines: lines}, minPeriod, top)
	require.NoError(t, err)
	return runs
}

func inFirstLine(offsets ...int) (places []index.Place) {
	for _, offset := range offsets {
		places = append(places, index.Place{Offset: offset})
	}
	return places
}

func TestAThemeIsOneMotifWithoutItsParts(t *testing.T) {
	line := typed(t, opening+interlude+openingInG+interlude2+opening)
	assert.Equal(t, []sketch{{Notes: 9, Kind: Melodic, Places: inFirstLine(0, 13, 26)}}, motifsOf(t, 0, line))
}

func TestAThemeSurvivesAPlayersTimingAndAugmentation(t *testing.T) {
	line := typed(t, opening+interlude+"C4:2.1 G4:1.9 F4:1 E4:1.05 A4:2.9 D4:1 E4:2.1 B3:2 C4:5")
	assert.Equal(t, []sketch{{Notes: 9, Kind: Melodic, Places: inFirstLine(0, 13)}}, motifsOf(t, 0, line))
}

func TestAShortShapeInAnotherRhythmIsChance(t *testing.T) {
	assert.Empty(t, motifsOf(t, 0, typed(t, "C4:1 G4:1 E4:1 A4:1 D4:1 B5:4 C4:0.25 G4:2 E4:0.25 A4:3 D4:1")))
}

func TestAnAnswerInAnotherPartCountsEvenInStretto(t *testing.T) {
	want := []sketch{{Notes: 9, Kind: Melodic, Places: []index.Place{{Sequence: 0}, {Sequence: 1}}}}
	for _, delay := range []float64{1, 6} {
		assert.Equal(t, want, motifsOf(t, 0, typed(t, opening), moved(typed(t, openingInG), 0, delay)))
	}
}

func TestDoublingIsNotRepetition(t *testing.T) {
	once, twice := typed(t, opening+interlude), typed(t, opening+interlude+opening)
	for name, double := range map[string]func(pitch.Line) pitch.Line{
		"another view": func(l pitch.Line) pitch.Line { return pitch.Line{Role: pitch.Alternate, Notes: l.Notes[1:]} },
		"octave":       func(l pitch.Line) pitch.Line { return moved(l, -12, 0) },
		"thirds":       func(l pitch.Line) pitch.Line { return moved(l, -4, 0.01) },
		"studio echo":  func(l pitch.Line) pitch.Line { return moved(l, 0, 0.2) },
	} {
		assert.Empty(t, motifsOf(t, 0, once, double(once)), name)
		assert.Equal(t, []sketch{{Notes: 9, Kind: Melodic, Places: inFirstLine(0, 13)}}, motifsOf(t, 10, twice, double(twice)), name)
	}
}

func TestPassageworkComesLast(t *testing.T) {
	for kind, passagework := range map[Kind]string{
		RepeatedNote: strings.Repeat("E5:0.5 ", 60),
		Trill:        strings.Repeat("E5:0.25 F5:0.25 ", 40),
		Scale:        "C5 D5 E5 F5 G5 A5 B5 C6:5 F#2:2 C5 D5 E5 F5 G5 A5 B5 C6:5",
		Loop:         strings.Repeat("C3:0.5 G3:0.5 E3:0.5 G3:0.5 ", 30),
	} {
		tune := moved(typed(t, opening+interlude+opening), 0, 100)
		motifs := motifsOf(t, 0, typed(t, passagework), tune)
		require.GreaterOrEqual(t, len(motifs), 2, kind)
		assert.Equal(t, 9, motifs[0].Notes, kind)
		assert.Equal(t, kind, motifs[1].Kind)
	}
}

func TestASequenceIsOneFigure(t *testing.T) {
	line := typed(t, "A5 F5 G5 E5 G5 E5 F5 D5 F5 D5 E5 C5 E5 C5 D5 B4 D5 B4 C5 A4")
	assert.Equal(t, []sketch{{Notes: 4, Kind: Melodic, Places: inFirstLine(0, 4, 8, 12, 16)}}, motifsOf(t, 10, line))
	assert.Equal(t, []Run{{index.Square{Period: 4}, 5}}, longestRuns(t, 4, 10, line, moved(line, -12, 0)))
}

func TestEqualNotesFoldIntoOneEntry(t *testing.T) {
	line := evenLine(50_000, func(int) int { return 60 })
	motifs := motifsOf(t, 10, line)
	require.Len(t, motifs, 1)
	assert.Equal(t, RepeatedNote, motifs[0].Kind)
	assert.Equal(t, 50_000/motifs[0].Notes, len(motifs[0].Places))
	assert.Equal(t, []Run{{index.Square{Period: 4}, 12_500}}, longestRuns(t, 4, 10, line))
}

func TestNotesAMillisecondApartStillFollowOneAnother(t *testing.T) {
	line := evenLine(400, func(int) int { return 60 })
	for i := range line.Notes {
		line.Notes[i].Start, line.Notes[i].End = float64(i)/1000, float64(i+1)/1000
	}
	motifs := motifsOf(t, 10, line)
	require.Len(t, motifs, 1)
	assert.Equal(t, 400/motifs[0].Notes, len(motifs[0].Places))
}

func evenLine(notes int, pitchAt func(i int) int) (line pitch.Line) {
	for i := range notes {
		line.Notes = append(line.Notes, midi.Note{Start: float64(i) / 4, End: float64(i+1) / 4, Pitch: uint8(pitchAt(i))})
	}
	return line
}

func randomLines(random *rand.Rand) []pitch.Line {
	lines := make([]pitch.Line, 1+random.IntN(3))
	for l := range lines {
		now, keys := 0.0, 1+random.IntN(5)
		for range random.IntN(60) {
			length := []float64{0.001, 0.25, 0.25, 0.25, 0.5}[random.IntN(5)]
			lines[l].Notes = append(lines[l].Notes, midi.Note{Start: now, End: now + length, Pitch: uint8(60 + 2*random.IntN(keys))})
			now += length
		}
	}
	return lines
}

func pitchesAt(lines []pitch.Line, at index.Place, notes int) (pitches []uint8) {
	for _, n := range lines[at.Sequence].Notes[at.Offset : at.Offset+notes] {
		pitches = append(pitches, n.Pitch)
	}
	return pitches
}

// randomScore has its lines as the parts of one instrument, or folded into one part that has only a top line.
func randomScore(random *rand.Rand) Score {
	lines := randomLines(random)
	if random.IntN(2) == 0 {
		return Score{Lines: lines}
	}
	var parts []midi.Part
	for _, line := range lines {
		parts = append(parts, midi.Part{Notes: line.Notes})
	}
	return keyboard(pitch.AllNotes(&midi.Score{Parts: parts}))
}

// keyboard has a part and its top line for each hand, and no other line.
func keyboard(hands ...[]midi.Note) (score Score) {
	for _, notes := range hands {
		score.Parts = append(score.Parts, midi.Part{Notes: notes})
		score.Lines = append(score.Lines, pitch.Line{Notes: pitch.TopLine(notes)})
	}
	return score
}

func TestOccurrencesAreWhatTheySay(t *testing.T) {
	random, seen := rand.New(rand.NewPCG(1, 2)), map[Relation]int{}
	for range 300 {
		score, minNotes := randomScore(random), 1+random.IntN(5)
		analysis, err := Analyse(t.Context(), score, Options{MinNotes: minNotes})
		require.NoError(t, err)
		for _, m := range analysis.Motifs {
			require.GreaterOrEqual(t, len(m.Occurrences), 2)
			first := pitchesAt(score.Lines, m.Occurrences[0].Place, m.Occurrences[0].Length)
			for i, o := range m.Occurrences {
				seen[o.Relation]++
				require.GreaterOrEqual(t, len(o.Notes), minNotes)
				pitches := pitchesAt(score.Lines, o.Place, o.Length)
				require.NotEmpty(t, pitches)
				if o.Voice == InLine {
					require.Equal(t, pitches, pitchesOf(o.Notes))
				}
				switch o.Relation {
				case Exact:
					require.Equal(t, first, pitches)
				case Transposed, SameShape:
					require.NotEqual(t, first, pitches)
					require.True(t, naive.Isomorphic(first, pitches))
				}
				for _, before := range m.Occurrences[:i] {
					require.LessOrEqual(t, before.Notes[0].Start, o.Notes[0].Start)
					if before.Voice == InLine && o.Voice == InLine && before.Sequence == o.Sequence {
						require.GreaterOrEqual(t, o.Offset, before.Offset+before.Length)
					}
				}
			}
		}
	}
	for _, relation := range []Relation{Exact, Transposed, SameShape, Restated, Varied} {
		assert.Greater(t, seen[relation], 3, relation)
	}
}

func TestEachFigureOfARunHasTheShapeOfTheFirst(t *testing.T) {
	random, checked := rand.New(rand.NewPCG(3, 4)), 0
	for range 500 {
		lines := randomLines(random)
		for _, r := range longestRuns(t, 1+random.IntN(4), 0, lines...) {
			checked++
			require.GreaterOrEqual(t, r.Times, 2)
			figures := slices.Collect(slices.Chunk(pitchesAt(lines, r.Place, r.Times*r.Period), r.Period))
			for _, figure := range figures {
				require.True(t, naive.Isomorphic(figures[0], figure))
			}
		}
	}
	assert.Greater(t, checked, 500)
}

func TestMotifsStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := Analyse(ctx, Score{Lines: []pitch.Line{typed(t, opening+opening)}}, Options{MinNotes: 4})
	assert.ErrorIs(t, err, context.Canceled)
}

func TestDescribeRun(t *testing.T) {
	for notes, want := range map[string]string{
		"C4 E4 C4 E4":       "twice running",
		"C4 E4 C4 F4":       "twice running, with other intervals",
		"C4 E4 C5 E5":       "twice running, the second time an octave higher",
		"F4 A4 E4 G4 D4 F4": "3 times running, each a step lower",
		"C4 E4 D4 F4 A4 C5": "3 times running, each higher",
		"C4 E4 G4 B4 D4 F4": "3 times running, at changing pitches",
	} {
		assert.Equal(t, want, DescribeRun(typed(t, notes).Notes, 2))
	}
}
