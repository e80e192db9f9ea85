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
	theme      = "C4:1 G4:1 F4:0.5 E4:0.5 A4:1.5 D4:0.5 E4:1 B3:1 C4:3 "
	themeInG   = "G4:1 D5:1 C5:0.5 B4:0.5 E5:1.5 A4:0.5 B4:1 F#4:1 G4:3 "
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

func finderOf(t testing.TB, lines ...pitch.Line) *Finder {
	t.Helper()
	f, err := NewFinder(lines, nil)
	require.NoError(t, err)
	return f
}

func motifsOf(t testing.TB, top int, lines ...pitch.Line) []Motif {
	t.Helper()
	motifs, err := finderOf(t, lines...).Motifs(t.Context(), 4, top)
	require.NoError(t, err)
	return motifs
}

func inFirstLine(offsets ...int) (places []index.Place) {
	for _, offset := range offsets {
		places = append(places, index.Place{Offset: offset})
	}
	return places
}

func TestAThemeIsOneMotifWithoutItsParts(t *testing.T) {
	line := typed(t, theme+interlude+themeInG+interlude2+theme)
	assert.Equal(t, []Motif{{Notes: 9, Kind: Melodic, Places: inFirstLine(0, 13, 26)}}, motifsOf(t, 0, line))
}

func TestAThemeSurvivesAPlayersTimingAndAugmentation(t *testing.T) {
	line := typed(t, theme+interlude+"C4:2.1 G4:1.9 F4:1 E4:1.05 A4:2.9 D4:1 E4:2.1 B3:2 C4:5")
	assert.Equal(t, []Motif{{Notes: 9, Kind: Melodic, Places: inFirstLine(0, 13)}}, motifsOf(t, 0, line))
}

func TestAShortShapeInAnotherRhythmIsChance(t *testing.T) {
	assert.Empty(t, motifsOf(t, 0, typed(t, "C4:1 G4:1 E4:1 A4:1 D4:1 B5:4 C4:0.25 G4:2 E4:0.25 A4:3 D4:1")))
}

func TestAnAnswerInAnotherPartCountsEvenInStretto(t *testing.T) {
	want := []Motif{{Notes: 9, Kind: Melodic, Places: []index.Place{{Sequence: 0}, {Sequence: 1}}}}
	for _, delay := range []float64{1, 6} {
		assert.Equal(t, want, motifsOf(t, 0, typed(t, theme), moved(typed(t, themeInG), 0, delay)))
	}
}

func TestDoublingIsNotRepetition(t *testing.T) {
	once, twice := typed(t, theme+interlude), typed(t, theme+interlude+theme)
	for name, double := range map[string]func(pitch.Line) pitch.Line{
		"another view": func(l pitch.Line) pitch.Line { return pitch.Line{Role: pitch.Alternate, Notes: l.Notes[1:]} },
		"octave":       func(l pitch.Line) pitch.Line { return moved(l, -12, 0) },
		"thirds":       func(l pitch.Line) pitch.Line { return moved(l, -4, 0.01) },
		"studio echo":  func(l pitch.Line) pitch.Line { return moved(l, 0, 0.2) },
	} {
		assert.Empty(t, motifsOf(t, 0, once, double(once)), name)
		assert.Equal(t, []Motif{{Notes: 9, Kind: Melodic, Places: inFirstLine(0, 13)}}, motifsOf(t, 10, twice, double(twice)), name)
	}
}

func TestPassageworkComesLast(t *testing.T) {
	for kind, passagework := range map[Kind]string{
		RepeatedNote: strings.Repeat("E5:0.5 ", 60),
		Trill:        strings.Repeat("E5:0.25 F5:0.25 ", 40),
		Scale:        "C5 D5 E5 F5 G5 A5 B5 C6:5 F#2:2 C5 D5 E5 F5 G5 A5 B5 C6:5",
		Loop:         strings.Repeat("C3:0.5 G3:0.5 E3:0.5 G3:0.5 ", 30),
	} {
		tune := moved(typed(t, theme+interlude+theme), 0, 100)
		motifs := motifsOf(t, 0, typed(t, passagework), tune)
		require.GreaterOrEqual(t, len(motifs), 2, kind)
		assert.Equal(t, 9, motifs[0].Notes, kind)
		assert.Equal(t, kind, motifs[1].Kind)
	}
}

func TestASequenceIsOneFigure(t *testing.T) {
	line := typed(t, "A5 F5 G5 E5 G5 E5 F5 D5 F5 D5 E5 C5 E5 C5 D5 B4 D5 B4 C5 A4")
	assert.Equal(t, []Motif{{Notes: 4, Kind: Melodic, Places: inFirstLine(0, 4, 8, 12, 16)}}, motifsOf(t, 10, line))
	assert.Equal(t, []Run{{index.Square{Period: 4}, 5}}, finderOf(t, line, moved(line, -12, 0)).LongestRuns(4, 10))
}

func TestEqualNotesFoldIntoOneEntry(t *testing.T) {
	line := evenLine(50_000, func(int) int { return 60 })
	motifs := motifsOf(t, 10, line)
	require.Len(t, motifs, 1)
	assert.Equal(t, RepeatedNote, motifs[0].Kind)
	assert.Len(t, motifs[0].Places, 12_500)
	assert.Equal(t, []Run{{index.Square{Period: 4}, 12_500}}, finderOf(t, line).LongestRuns(4, 10))
}

func TestNotesAMillisecondApartStillFollowOneAnother(t *testing.T) {
	line := evenLine(400, func(int) int { return 60 })
	for i := range line.Notes {
		line.Notes[i].Start, line.Notes[i].End = float64(i)/1000, float64(i+1)/1000
	}
	motifs := motifsOf(t, 10, line)
	require.Len(t, motifs, 1)
	assert.Len(t, motifs[0].Places, 100)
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
			length := []float64{0, 0.25, 0.25, 0.25, 0.5}[random.IntN(5)]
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

func TestOccurrencesHaveOneShapeAndDoNotOverlap(t *testing.T) {
	random, checked := rand.New(rand.NewPCG(1, 2)), 0
	for range 500 {
		lines, minNotes := randomLines(random), 1+random.IntN(5)
		motifs, err := finderOf(t, lines...).Motifs(t.Context(), minNotes, 0)
		require.NoError(t, err)
		for _, m := range motifs {
			checked++
			require.GreaterOrEqual(t, m.Notes, minNotes)
			require.GreaterOrEqual(t, len(m.Places), 2)
			for i, a := range m.Places {
				for _, b := range m.Places[:i] {
					require.True(t, naive.Isomorphic(pitchesAt(lines, a, m.Notes), pitchesAt(lines, b, m.Notes)))
					require.True(t, a.Sequence != b.Sequence || abs(a.Offset-b.Offset) >= m.Notes)
				}
			}
		}
	}
	assert.Greater(t, checked, 500)
}

func TestEachFigureOfARunHasTheShapeOfTheFirst(t *testing.T) {
	random, checked := rand.New(rand.NewPCG(3, 4)), 0
	for range 500 {
		lines := randomLines(random)
		f := finderOf(t, lines...)
		for _, r := range f.LongestRuns(1+random.IntN(4), 0) {
			checked++
			require.GreaterOrEqual(t, r.Times, 2)
			require.True(t, f.InSquare(r.Place, r.Period))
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
	_, err := finderOf(t, typed(t, theme+theme)).Motifs(ctx, 4, 10)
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
