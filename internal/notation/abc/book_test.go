package abc

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"melodyfind/internal/formats/sheet"
	"melodyfind/midi"
)

func play(ctx context.Context, entry Entry) (*midi.Score, error) { return entry.Read(ctx, "book.abc") }

func scoreOf(t *testing.T, text string) *midi.Score {
	t.Helper()
	entries, err := Split([]byte(text))
	require.NoError(t, err, text)
	score, err := play(t.Context(), entries[0])
	require.NoError(t, err, text)
	return score
}

// spelt gives each part's notes, with sharps, and with their octave unless it is the fourth.
func spelt(score *midi.Score) string {
	var names []string
	for _, part := range score.Parts {
		for _, n := range part.Notes {
			names = append(names, strings.Fields("C C# D D# E F F# G G# A A# B")[n.Pitch%12]+strings.TrimPrefix(fmt.Sprint(int(n.Pitch)/12-1), "4"))
		}
		names = append(names, "/")
	}
	return strings.Join(names[:len(names)-1], " ")
}

// noteCases follow "X:1".
var noteCases = map[string]string{
	"K:F# m\nFGCD":                          "F# G# C# D",
	"K:E flat major\nEAD":                   "D# G# D",
	"K:D exp _b\nFB":                        "F A#",
	"K:G treble-8 transpose=2\nF":           "G#3",
	"K:C\n^C c C|C ^F-|F F":                 "C# C#5 C# C F# F",
	"K:C\n[CE]-[CG] [DF] +ff+ {ga}!trill!A": "E C G F D A",
	"K:C\nC ^\nF A\n2":                      "C F# A",

	"K:C\nC||D:|E||F:|":                            "C D C D E F F",
	"K:C\n|:C::|D":                                 "C C C D",
	"K:C\nC|1D:|2E:|G":                             "C D C E G",
	"K:C\nC|[1-2 D:|\n[3 E|]":                      "C D C D C E",
	"P:A2(BC)2\nK:C\nG|[P:A]C|[P:B]D:|[P:C]E|":     "G C C D D E D D E",
	"P:BA\nK:C\nP:A\nC|\nP:B\nD|\nP:variation\nE|": "D E C",
	"P:AZ\nK:C\nP:B\nD|\nP:A\nC|":                  "D C",
	"P:play twice\nK:C\nP:A\nC|":                   "C",

	"V:S\nV:B octave=-1\nK:G\n[V:B]F|\n[V:S]F|[K:C]F\nV:B\nF":  "F# F / F#3 F#3",
	"K:C\nV:1\n|:C|D:|\nV:2\nE|F|":                             "C D C D / E F E F",
	"K:C\nV:1\nCD:|\nV:2\nE|F:|":                               "C D C D / E F E F",
	"K:C\nV:1\nC\nV:2 clef=perc\nD\nV:3\n%%MIDI channel 10\nE": "C",
	"K:C\nCD & G,2|E":                                          "C G3 D E",
}

func TestNotes(t *testing.T) {
	for text, want := range noteCases {
		score := scoreOf(t, "X:1\n"+text)
		assert.Equal(t, want, spelt(score), text)
		assert.Empty(t, score.Warnings, text)
	}
}

func TestTimesAndBars(t *testing.T) {
	score := scoreOf(t, "X:1\nM:3/4\nL:1/4\nQ:\"Slow\" 1/4=60\nK:C\nC|(3:2:2D2E F|Z2|[Q:1/8=240]G2:|[M:6/8]A>B c|")
	var starts []float64
	var bars []int
	for _, n := range score.Parts[0].Notes {
		bar, _ := score.Bars.At(n.Start)
		starts, bars = append(starts, n.Start), append(bars, score.Numbering.Printed(bar))
	}
	assert.InDeltaSlice(t, []float64{0, 1, 2.33, 3, 10, 11, 12, 13.33, 14, 21, 22, 22.75, 23}, starts, 0.01)
	assert.Equal(t, []int{0, 1, 1, 1, 4}, bars[:5])
	assert.Equal(t, []int{5, 5, 5}, bars[10:])
	assert.Equal(t, []midi.Metre{{Beats: 3, Unit: 4}, {Start: 22, Beats: 6, Unit: 8}}, score.Metres)
}

func TestLyrics(t *testing.T) {
	score := scoreOf(t, "X:1\nL:1/4\nK:C\nGGGG|\n|:C z D E F|G A:|\nw:1.~Hap-py_ | to~the caf\\'e\nw:Sad * - ly|go\n+:on\n")
	var got []string
	for _, s := range score.Lyrics {
		got = append(got, fmt.Sprint(s.Start, " ", strings.TrimSpace(s.Text)))
	}
	assert.Equal(t, []string{"2 Hap", "3 py", "4.5 to the", "5 café", "5.5 Sad", "7.5 ly", "8 go", "8.5 on"}, got)
}

func TestTitlesInAnyEncoding(t *testing.T) {
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String("X:1\r\nT:Bourrée\r\nK:C\r\nC")
	require.NoError(t, err)
	assert.True(t, Sniff([]byte(wide)))
	assert.Equal(t, "Bourrée", scoreOf(t, wide).Title)
	for written, want := range map[string]string{
		"Caf\u00e9 cr\u00e8me\xff": "Café crème", "Bourr\xe9e": "Bourrée", `Bourr\'ee % old`: "Bourrée", `Bourr&eacute;e \u00e0 \351`: "Bourrée à é",
		`Gro\ss e \"Uber \aa\/o 5\%`: "Groß e Über åø 5%", "\xca\xe0\xeb\xe8\xed\xea\xe0 \xec\xe0\xeb\xe8\xed\xea\xe0": "Калинка малинка", "": "book",
	} {
		assert.Equal(t, want, scoreOf(t, "X:1\rT:"+written+"\rK:C\rC").Title)
	}
}

func TestOneBadEntryCostsNoOther(t *testing.T) {
	entries, err := Split([]byte("My book\nL:1/4\n\nX:7\nT:One\nT:Other name\nC:Trad\nK:C\nCD\n\nX:7\nT:Empty\nK:C\n" +
		"\uFEFFX:3\nT:Endless\nP:A99\nK:C\nP:A\n|:CDEFGABc::::::::|\nX:4\nT:Slips\nK:Q\nC#D\x00E0\n"))
	require.NoError(t, err)
	require.Len(t, entries, 4)

	score, err := play(t.Context(), entries[0])
	require.NoError(t, err)
	assert.Equal(t, "One", score.Title)
	assert.Equal(t, []string{"Other name", "Trad"}, score.Text)

	_, err = play(t.Context(), entries[1])
	assert.ErrorIs(t, err, errNoNotes)
	_, err = play(t.Context(), entries[2])
	assert.ErrorIs(t, err, sheet.ErrTooLong)

	score, err = play(t.Context(), entries[3])
	require.NoError(t, err)
	assert.Equal(t, "C D E", spelt(score))
	require.Len(t, score.Warnings, 4)
	assert.Contains(t, score.Warnings[1], `line 23: "#" is not ABC`)
}

func TestBooksWithoutNumbers(t *testing.T) {
	entries, err := Split([]byte("T:One\nT:Alias\nK:C\nC|\n\nT:Two\nK:C\nD|"))
	require.NoError(t, err)
	assert.Len(t, entries, 2)
	assert.Equal(t, "F#", spelt(scoreOf(t, "K:G\nF")))
	_, err = Split([]byte("Ogawa\x00K:"))
	assert.ErrorContains(t, err, "no ABC")
}

func TestSniff(t *testing.T) {
	for text, want := range map[string]bool{
		"%abc-2.1\n": true, "Words\n\nX: 1\nT:A\nK:G\n": true, "X:1\rK:C": true, "X: 10\nY: 20\n": false, "MAX:1\nK:2": false, "": false,
	} {
		assert.Equal(t, want, Sniff([]byte(text)), text)
	}
}

func TestLimits(t *testing.T) {
	_, err := Split([]byte(strings.Repeat("X:\n", maxEntries+1)))
	assert.ErrorContains(t, err, "limit of 100000 tunes")
	var voices strings.Builder
	for i := range maxVoices + 1 {
		fmt.Fprintf(&voices, "[V:%d]C", i)
	}
	for text, want := range map[string]string{
		strings.Repeat(" ", maxEntryBytes): "limit of 2 MB",
		strings.Repeat("Z999|", 1000):      "notes or bars",
		voices.String():                    "limit of 100 voices",
	} {
		_, err := play(t.Context(), Entry{text: "X:1\nK:C\nC" + text})
		assert.ErrorContains(t, err, want)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = play(ctx, Entry{text: "K:C\nC"})
	assert.ErrorIs(t, err, context.Canceled)
}

func FuzzBook(f *testing.F) {
	for text := range noteCases {
		f.Add([]byte("X:1\n" + text))
	}
	f.Add([]byte("X:1\nT:\\'e\nM:2+3/8\nQ:C2=90\nV:a name=\"b c\"\nK:C\n(3C>DE|Z2|\\\nw:a-b_*|c\n+:d\nX:2\nK:Hp\nA/"))
	f.Fuzz(func(t *testing.T, data []byte) {
		entries, _ := Split(data)
		for _, entry := range entries {
			score, err := play(t.Context(), entry)
			if err != nil {
				continue
			}
			require.True(t, utf8.ValidString(score.Title+strings.Join(score.Warnings, "")))
			for _, part := range score.Parts {
				for i, n := range part.Notes {
					require.True(t, n.Pitch <= 127 && part.Notes[max(i-1, 0)].Start <= n.Start && n.Start >= 0 && n.Start <= n.End, "%+v", n)
				}
			}
		}
	})
}
