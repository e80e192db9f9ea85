package sheet

import (
	"context"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/midi"
)

// spelled makes a sheet of bars in 4/4, each with one note, from a word for each. Its letter names the bar.
// Before that may stand # (section), ( (repeat), $ (segno) and the numbers of an ending, and after it ) for each
// time that it goes back, F (fine), > (to coda), C (da capo), S (dal segno) and ! (with repeats).
func spelled(text string) *Sheet {
	s := &Sheet{Staves: []Staff{{}}}
	for i, word := range strings.Fields(text) {
		has := func(mark string) bool { return strings.Contains(word, mark) }
		b := Bar{Quarters: 4, Beats: 4, Unit: 4, Section: has("#"), Opens: has("("), Fine: has("F"), ToCoda: has(">"), DaCapo: has("C"), RepeatsAgain: has("!")}
		for _, r := range word {
			switch {
			case r >= '1' && r <= '9':
				b.Endings = append(b.Endings, int(r-'0'))
			case r >= 'a' && r <= 'z':
				s.Staves[0].Notes = append(s.Staves[0].Notes, Note{Bar: i, Quarters: 4, Pitch: int(r)})
			case r == ')':
				b.Times = max(b.Times, 1) + 1
			case r == '$':
				b.Segno = "segno"
			case r == 'S':
				b.DalSegno = "sign"
			}
		}
		s.Bars = append(s.Bars, b)
	}
	return s
}

func play(t *testing.T, s *Sheet) *midi.Score {
	score, err := s.Play(t.Context(), "in/A Tune.xml")
	require.NoError(t, err)
	return score
}

func letters(part midi.Part) (text string) {
	for _, n := range part.Notes {
		text += string(rune(n.Pitch))
	}
	return text
}

func TestBarsArePlayedInOrder(t *testing.T) {
	for written, want := range map[string]string{
		"a (b c) d":                   "abcbcd",
		"a b) c d)":                   "ababcdcd",
		"(a)) b":                      "aaab",
		"(a 1b) 2c d e)":              "abacdede",
		"(a 1b) c":                    "abac",
		"(a 1b) 2c) 3d":               "abacad",
		"(a 12b) 3c":                  "ababac",
		"(a 13b) 24c) d":              "abacabacd",
		"(a 1b) 2c (d 1e) 2f":         "abacdedf",
		"a 1b 2c d":                   "abcd",
		"a #b c)":                     "abcbc",
		"(a bF) (c dC)":               "ababcdcdab",
		"(a bF) cC! d":                "ababcababd",
		"(a 1b) 2cF dC":               "abacdac",
		"a $b c> dS (e)":              "abcdbcee",
		"a $b> c> dS eS f":            "abcdbebcf",
		"a bS c":                      "abc",
		"a bC (c)":                    "ababcc",
		"a #b cF dC e":                "abcdbce",
		"$a 1bS 2c":                   "abac",
		"$(a 1b) 2cS 3d e":            "abacade",
		"a $(b 1c) 2d e> fS (g 1h) i": "abcbdefbdeghgi",
	} {
		assert.Equal(t, want, letters(play(t, spelled(written)).Parts[0]), written)
	}
}

func TestAnySignsEnd(t *testing.T) {
	rng, marks := rand.New(rand.NewPCG(1, 2)), "#($123)F>CS!"
	for range 3000 {
		text := "a"
		for range 6 {
			text += " b" + string([]byte{marks[rng.IntN(len(marks))], marks[rng.IntN(len(marks))]})
		}
		s := spelled(text)
		s.MaxNotes = 500
		_, err := s.Play(t.Context(), "")
		require.NoError(t, err, text)
	}
}

func TestOrderAndOwnBars(t *testing.T) {
	s, other := spelled("a b) c"), spelled("(x) y")
	s.Order, other.Staves[0].Bars = []Span{{2, 3}, {0, 2}, {2, 3}}, other.Bars
	s.Staves = append(s.Staves, other.Staves[0])
	score := play(t, s)
	assert.Equal(t, []string{"cababc", "xxy"}, []string{letters(score.Parts[0]), letters(score.Parts[1])})
	assert.Equal(t, "A Tune", score.Title)
}

func TestTiesFollowTheRoute(t *testing.T) {
	s := spelled("(a 1b) 2a a")
	s.Staves[0].Notes[0].Tied = true
	s.Bars[0].Tempos, s.Bars[1].Tempos = []Tempo{{0, 240}}, []Tempo{{2, 60}}
	want := []midi.Note{{Start: 0, End: 1, Pitch: 'a'}, {Start: 1, End: 3.5, Pitch: 'b'}, {Start: 3.5, End: 5.5, Pitch: 'a'}, {Start: 5.5, End: 6.5, Pitch: 'a'}}
	assert.Equal(t, want, play(t, s).Parts[0].Notes)
}

func TestBarsKeepTheirNumbers(t *testing.T) {
	s := spelled("a b c) d e f")
	for i, quarters := range []float64{1, 4, 3, 1, 4, 3} {
		s.Bars[i].Quarters = quarters
	}
	s.Bars[5].Beats, s.Bars[5].Unit, s.Bars[5].Number, s.Bars[5].Numbered = 6, 8, 20, true
	score := play(t, s)
	var places [][2]float64
	for _, n := range score.Parts[0].Notes {
		bar, beat := score.Bars.At(n.Start)
		places = append(places, [2]float64{float64(score.Numbering.Printed(bar)), beat})
	}
	assert.Equal(t, [][2]float64{{0, 4}, {1, 1}, {2, 1}, {2, 4}, {1, 1}, {2, 1}, {2, 4}, {3, 1}, {20, 1}}, places)
	assert.Equal(t, []midi.Metre{{Start: 0, Beats: 4, Unit: 4}, {Start: 10.5, Beats: 6, Unit: 8}}, score.Metres)
}

func TestEachPassHasItsVerse(t *testing.T) {
	s := spelled("(a b c)")
	notes := s.Staves[0].Notes
	notes[0].Lyrics = []Syllable{{1, "1. Sil", true}, {2, "2.\u00a0Gol-", false}, {3, "Cop", true}}
	notes[1].Lyrics = []Syllable{{2, "den", false}, {1, "ver", false}, {3, "per", false}}
	notes[2].Lyrics = []Syllable{{1, "bell", false}}
	score, text := play(t, s), ""
	for _, syllable := range score.Lyrics {
		text += syllable.Text
	}
	assert.Equal(t, "Silver bell Golden bell\n", text)
	assert.Equal(t, []string{"Copper"}, score.Text)
}

func TestLimits(t *testing.T) {
	endless, slow := spelled("a)"), spelled("a")
	endless.Bars[0].Times, slow.Staves[0].Notes[0].Quarters = 1<<30, 1e9
	for _, s := range []*Sheet{endless, slow, {Staves: make([]Staff, MaxStaves+1)}} {
		_, err := s.Play(t.Context(), "")
		assert.ErrorIs(t, err, ErrTooLong)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := spelled("a").Play(ctx, "")
	assert.ErrorIs(t, err, context.Canceled)
}
