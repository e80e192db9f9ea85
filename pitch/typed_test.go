package pitch

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"unicode"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/midi"
)

func ExampleParseNotes() {
	melody, err := ParseNotes("G4/8 g/8 g/8 | eb:2")
	if err != nil {
		panic(err)
	}
	for _, note := range melody.Notes {
		fmt.Println(Name(note.Pitch), note.Start)
	}
	fmt.Println(ContourOf(melody.Notes))
	// Output:
	// G4 0
	// G4 0.25
	// G4 0.5
	// Eb4 0.75
	// *RRD
}

var typedPitchCases = map[string][]int{
	"C4 e4 G4": {60, 64, 67},
	"C#4 D♯4 Eb4 e♭4 F♮4 C4# C♯\ufe0f4": {61, 63, 63, 63, 65, 61, 61},
	"b bb Bb BB bb4 b4 bbb4":            {71, 70, 70, 70, 70, 71, 69},
	"F##4 Fx4 F𝄪4 B𝄫4 Cb4 B#3":          {67, 67, 67, 69, 59, 60},
	"60,62;64 | 65\u00a067\t69":         {60, 62, 64, 65, 67, 69},
	`[60.0, "D4"]`:                      {60, 62},
	"Ｃ４，Ｄ４":                             {60, 62},
	"C-D-E – F - G":                     {60, 62, 64, 65, 67},
	"C4-E4-67-69":                       {60, 64, 67, 69},
	"C-1 D-1-E-1 G9":                    {0, 2, 4, 127},
	"A B C G 48 B E5 F":                 {69, 71, 72, 67, 48, 47, 76, 77},
	"F B F":                             {65, 71, 65},
	"# a tune\nC4\n% b\n  // c\nD4\n":   {60, 62},
	"60:1,62:1,64":                      {60, 62, 64},
}

func TestParseNotesPitches(t *testing.T) {
	for text, want := range typedPitchCases {
		melody, err := ParseNotes(text)
		require.NoError(t, err, text)
		var got []int
		for _, note := range melody.Notes {
			got = append(got, int(note.Pitch))
		}
		assert.Equal(t, want, got, text)
	}
}

func TestParseNotesTimes(t *testing.T) {
	for text, want := range map[string][]float64{ // the start and end of each note
		"C D":                   {0, 0.5, 0.5, 1},
		"C4:2 D":                {0, 1, 1, 1.5},
		"C:0.5 D:1/2 E:.5":      {0, 0.25, 0.25, 0.5, 0.5, 0.75},
		"C4:1,5 60:0,25 60:1,5": {0, 0.75, 0.75, 0.875, 0.875, 1.625},
		"C4/8-60/4.-C/2..":      {0, 0.25, 0.25, 1, 1, 2.75},
		"C R D r:2 E rest/8":    {0, 0.5, 1, 1.5, 2.5, 3},
		"C4/12":                 {0, 1.0 / 6},
	} {
		melody, err := ParseNotes(text)
		require.NoError(t, err, text)
		var got []float64
		for _, note := range melody.Notes {
			got = append(got, note.Start, note.End)
		}
		assert.Equal(t, want, got, text)
		assert.Equal(t, text != "C D", melody.Timed, text)
	}
}

func TestParseNotesErrors(t *testing.T) {
	for text, want := range map[string]string{
		"":                           "no notes",
		"R r:2":                      "no notes",
		"C4 J4":                      `"J4" is not a note`,
		"C4\n\nCDEFJ":                `line 3: "CDEFJ" is not a note`,
		"60.5":                       "is not a note",
		"C\x1b[2J":                   `"C\x1b" is not a note`,
		"128":                        "outside the MIDI range",
		"G9 A":                       `"A" is outside`,
		"2 -2":                       `"-2" is outside`,
		"C-14":                       `"C-14" is outside`,
		"C4:":                        "bad duration",
		"C4:-1":                      "bad duration",
		"60/62":                      "bad duration",
		"C4/0":                       "bad duration",
		"C4:0":                       "from 1/64 to 64 beats",
		"C4:0/0":                     "from 1/64 to 64 beats",
		"C4:65":                      "from 1/64 to 64 beats",
		strings.Repeat("C ", 10_001): "limit of 10000 notes",
		strings.Repeat(" ", 1<<20+1): "limit of 1 MB",
	} {
		_, err := ParseNotes(text)
		assert.ErrorContains(t, err, want)
	}
}

func TestTypedNotesRoundTrip(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	separators := []string{" ", ",", ", ", ";", "\n", " | ", "-", " - ", "\u00a0"}
	cases := []func(string) string{strings.ToLower, strings.ToUpper, strings.Clone}
	for range 500 {
		var text strings.Builder
		var want []midi.Note
		now := 0.0
		for range 1 + random.IntN(20) {
			pitch, beats := uint8(random.IntN(128)), float64(1+random.IntN(16))/4
			want = append(want, midi.Note{Start: now, End: now + beats/2, Pitch: pitch})
			now += beats / 2
			name := []string{Name(pitch), fmt.Sprint(pitch)}[random.IntN(2)]
			fmt.Fprintf(&text, "%s:%g%s", cases[random.IntN(3)](name), beats, separators[random.IntN(len(separators))])
		}
		melody, err := ParseNotes(text.String())
		require.NoError(t, err, text.String())
		require.Equal(t, want, melody.Notes, text.String())
	}
}

func requireOneLineError(t *testing.T, err error) {
	require.False(t, strings.ContainsFunc(err.Error(), unicode.IsControl), "%q", err)
	require.Less(t, len(err.Error()), 400)
}

func FuzzParseNotes(f *testing.F) {
	for text := range typedPitchCases {
		f.Add(text)
	}
	f.Add("C4:1/2 R/4. d:0,5")
	f.Fuzz(func(t *testing.T, text string) {
		melody, err := ParseNotes(text)
		if err != nil {
			requireOneLineError(t, err)
			return
		}
		require.NotEmpty(t, melody.Notes)
		end := 0.0
		for _, note := range melody.Notes {
			require.True(t, note.Pitch <= 127 && end <= note.Start && note.Start < note.End, "%+v", note)
			end = note.End
		}
	})
}

func TestReadNotesTellsGuessedOctaves(t *testing.T) {
	reading, err := ReadNotes("C G4:2 r 60 Bb/8")
	require.NoError(t, err)
	assert.Equal(t, []bool{true, false, false, true}, reading.Guessed)
}
