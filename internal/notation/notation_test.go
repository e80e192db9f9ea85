package notation

import (
	"fmt"
	"strings"
	"testing"
	"unicode"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// spelt gives the notes with sharps and octaves.
func spelt(r Reading) string {
	var names []string
	for _, note := range r.Notes {
		names = append(names, fmt.Sprint(strings.Fields("C C# D D# E F F# G G# A A# B")[note.Pitch%12], int(note.Pitch)/12-1))
	}
	return strings.Join(names, " ")
}

// pitchCases gives, for each notation, texts and their notes.
var pitchCases = map[string]map[string]string{
	"note names": {
		"c4 d4 e4 c5":                         "C4 D4 E4 C5",
		"3/4 C D E":                           "C4 D4 E4",
		"C4 D4 E4 F4 | G4 A4 B4 C5":           "C4 D4 E4 F4 G4 A4 B4 C5",
		"G3 C4 | E4 G3 | C4 B3":               "G3 C4 E4 G3 C4 B3",
		"A2 B2 C3 | D3 E3":                    "A2 B2 C3 D3 E3",
		"c2 d2 b1":                            "C2 D2 B1",
		"c, d, e":                             "C4 D4 E4",
		"['c4', 'g4', 'e4']":                  "C4 G4 E4",
		"'c d e'":                             "C4 D4 E4",
		"b3 b4":                               "B3 B4",
		"ab bb C":                             "G#4 A#4 C5",
		"C D E / F (G) A.":                    "C4 D4 E4 F4 G4 A4",
		"F sharp, B-flat 4, C natural, Gflat": "F#4 A#4 C5 F#5",
		"C C' B G, A":                         "C4 C5 B4 G3 A4",
		"C E- G B-":                           "C4 D#4 G4 A#4",
		"['C4', 'E-4', 'B--4', 'F#4']":        "C4 D#4 A4 F#4",
		"G G G E-:2":                          "G4 G4 G4 D#4",
		"B-1 E-2":                             "A#1 D#2",
		"C- D- E- F":                          "C4 D4 E4 F4",
		"B- A- G- A- B":                       "B4 A4 G4 A4 B4",
		"C-D-E- F-G":                          "C4 D4 E4 F4 G4",
		"A A G- F F C-":                       "A4 A4 G4 F4 F4 C4",
		"E D E-- Bb":                          "E4 D4 E4 A#4",
		"C-4 E-4 F#4 B-4":                     "C4 E4 F#4 B4",
		"C D\rE":                              "C4 D4 E4",
	},
	"MIDI numbers": {
		"60 62 | 64 65 | 67 -": "C4 D4 E4 F4 G4",
		"4/4 60 62":            "C4 D4",
		"62 64 65 67":          "D4 E4 F4 G4",
		"0 2 4 5 7":            "C-1 D-1 E-1 F-1 G-1",
		"1 3 5 10 12":          "C#-1 D#-1 F-1 A#-1 C0",
		"112 114 115":          "E8 F#8 G8",
		"62 64 65 5":           "D4 E4 F4 F-1",
	},
	"German note names": {
		"G A H C D E Fis G": "G4 A4 B4 C5 D5 E5 F#5 G5",
		"B A C H":           "A#4 A4 C5 B4",
		"Es F G As B":       "D#4 F4 G4 G#4 A#4",
		"es f g as b":       "D#4 F4 G4 G#4 A#4",
		"h1 cis2 Deses2:2":  "B1 C#2 C2",
		"F# H Bb":           "F#4 B4 A#4",
	},
	"Dutch note names": {"F G A Bes B": "F4 G4 A4 A#4 B4", "fis g a b": "F#4 G4 A4 B4"},
	"letters run together": {
		"EEFGGFED":  "E4 E4 F4 G4 G4 F4 E4 D4",
		"Eefg gfed": "E4 E4 F4 G4 G4 F4 E4 D4",
		"GG AB C":   "G4 G4 A4 B4 C5",
		"gabc":      "G4 A4 B4 C5",
		"CDEbF#GBb": "C4 D4 D#4 F#4 G4 A#4",
		"C4G4E3":    "C4 G4 E3",
		"c4eb4bb4":  "C4 D#4 A#4",
	},
	"German letters run together": {"BACH": "A#4 A4 C5 B4", "DEFisG": "D4 E4 F#4 G4"},
	"solfège": {
		"do re mi do mi fa sol": "C4 D4 E4 C4 E4 F4 G4",
		"Do-Ré-Mi, so la ti do": "C4 D4 E4 G4 A4 B4 C5",
		"doremifasolasido":      "C4 D4 E4 F4 G4 A4 B4 C5",
		"fa# sol sib la4 mi5:2": "F#4 G4 A#4 A4 E5",
		"si bémol, do dièse":    "A#4 C#5",
		"doh ray me soh te":     "C4 D4 E4 G4 B4",
		"do re me fa so":        "C4 D4 E4 F4 G4",
		"do me sol le te":       "C4 D#4 G4 G#4 A#4",
		"la si la ti":           "A4 G#4 A4 B4",
		"sol, do sol do'":       "G3 C4 G4 C5",
		"до ре ми соль":         "C4 D4 E4 G4",
		"ドレミファソー":               "C4 D4 E4 F4 G4",
	},
	"tonic sol-fa": {"d r m f s": "C4 D4 E4 F4 G4"},
	"sargam":       {"Sa Re Ga Ma Pa": "C4 D4 E4 F4 G4"},
	"scale degrees": {
		"3 2 1 2 3":           "E4 D4 C4 D4 E4",
		"5,1,7,1":             "G4 C5 B4 C5",
		"1 2 b3 #4 5 6b":      "C4 D4 D#4 F#4 G4 G#4",
		"#4 5 6":              "F#4 G4 A4",
		"1 8 7 5":             "C4 C5 B4 G4",
		"3212333":             "E4 D4 C4 D4 E4 E4 E4",
		"3 35 6 5 3 21 2 0 1": "E4 E4 G4 A4 G4 E4 D4 C4 D4 C4",
		"1 - 2 - 3 | 4 - 5":   "C4 D4 E4 F4 G4",
		"3/4 2/8 1/8":         "E4 D4 C4",
		"1=D 1-2-3":           "D4 E4 F#4",
		"^1 ^2 3\u0302":       "C4 D4 E4",
		"1 5 1'":              "C4 G4 C5",
	},
	"jianpu": {
		"33 45 | 5 -":                             "E4 E4 F4 G4 G4",
		"1=G 5\u0323 1 0 5":                       "D4 G4 D5",
		"1=G 3 3 5 6 5 3 2 1":                     "B4 B4 D5 E5 D5 B4 A4 G4",
		"1 = bB 2/4 ♩=80\n1 1 | 5 5 | 6 1' | 5 -": "A#3 A#3 F4 F4 G4 A#4 F4",
		"4/4 1 2 3 1 | 3 4 5 3 |":                 "C4 D4 E4 C4 E4 F4 G4 E4",
		"3/4\n5, | 1 - 3 | 2/4 2 #4 |":            "G3 C4 E4 D4 F#4",
		"3 35 6 5 | 3 21 2 0 | 1 12 3 2 |":        "E4 E4 G4 A4 G4 E4 D4 C4 D4 C4 C4 D4 E4 D4",
		"1 7 1 2 | 3 - - -":                       "C4 B3 C4 D4 E4",
		"１ ２ ３ ｜ ５ － －":                           "C4 D4 E4 G4",
	},
	"ABC": {
		"G2 B2 d2 B2 | A2 c2 B4 |":           "G4 B4 D5 B4 A4 C5 B4",
		"G2 A2 B4 | A4 G4":                   "G4 A4 B4 A4 G4",
		"g2 e2 | d4":                         "G5 E5 D5",
		"G4 d4 | B4 G4":                      "G4 D5 B4 G4",
		"D | G2 A B2 G | A3 D3":              "D4 G4 A4 B4 G4 A4 D4",
		"6/8 GAB c2d":                        "G4 A4 B4 C5 D5",
		"X:1\nK:A Dorian\nABcd efge|":        "A4 B4 C5 D5 E5 F#5 G5 E5",
		"K:D Mixolydian cF":                  "C5 F#4",
		"X:1\nK:G\nkG|]\nPlayed AABB\nTrad.": "G4",
		"K:C ^F G":                           "F#4 G4",
		"X:1\nK:G\nGA|]\n\nLearned at a dance\nA bad cafe":       "G4 A4",
		"X:1\nK:G\nGA|]\n\nFade":                                 "G4 A4",
		"X:1\nK:G\nGA|| a dance for two\nPlay it again\nBc|":     "G4 A4 B4 C5",
		"X:1\nT:A\nfaded\nK:G\n\nGA|\n\nBc|":                     "G4 A4 B4 C5",
		"K:G\nG|\n%%begintext\nfade\n%%endtext\nA":               "G4 A4",
		"K:C\n|:C|1 E:|2 G:|3 B|]":                               "C4 E4 C4 G4 C4 B4",
		"K:C\n|:C|1,3 E:|2 G:|4 B|]":                             "C4 E4 C4 G4 C4 E4 C4 B4",
		"P:ABA\nK:C\nP:A\nC|\nP:B\nD|":                           "C4 D4 C4",
		"X:1\nL:1/8\nK:D\nA2 FA d2 cB|":                          "A4 F#4 A4 D5 C#5 B4",
		"X:1 T:A tune M:4/4 K:D A2 FA":                           "A4 F#4 A4",
		`X:1\nK:G\nFG`:                                           "F#4 G4",
		"K:C^f^c clef=bass\nFC:B^/A":                             "F#4 C#4 B4 A4",
		"K:Bb B,E e'":                                            "A#3 D#4 D#6",
		"K:E minor\nFC":                                          "F#4 C4",
		"K:Ador clef=treble\nFC[K:F#m]GD\nK:Dphr ^f\nEF":         "F#4 C4 G#4 D4 D#4 F#4",
		"K:C\n^FGFf|F_B-|BB=B":                                   "F#4 G4 F#4 F#5 F4 A#4 B4 B4",
		"K:G\n\"Am\"~A{gf}B !trill!.c (de) [CEG]2 % f\nw: a b c": "A4 B4 C5 D5 E5 G4",
		"K:C\nC|:D|1E:|2F||G:|":                                  "C4 D4 E4 D4 F4 G4 G4",
		"K:C\nCD::E|[1F:|[2G|]":                                  "C4 D4 C4 D4 E4 F4 E4 G4",
		"X:1\nV:a\nV:b\nK:C\n[V:a]CD & GG|\n[V:b]EE|\nV:a\nF":    "C4 D4 F4",
		"Some words.\nX:1\nC:Trad\nK:C\nC\n\nX:2\nK:C\nD":        "C4",
		"GABc dedB": "G4 A4 B4 C5 D5 E5 D5 B4",
		"G2 GA B2":  "G4 G4 A4 B4",
		"C ^F G":    "C4 F#4 G4",
	},
	"LilyPond": {
		`\score { \new Staff \relative c'' { g4 a b d } }`:                                                     "G4 A4 B4 D5",
		`\new PianoStaff << \new Staff \relative c'' { g4 d' } \new Staff { \clef bass g1 } >>`:                "G4 D5",
		`\relative c'' { \afterGrace b2( { c16 d) } g4 \pitchedTrill a\startTrillSpan b a }`:                   "B4 G5 A5 A5",
		`\relative c'' { \shape #'((0 . 0) (0 . 1)) Slur b( d) \offset height 1.5 Hairpin e }`:                 "B4 D5 E5",
		`\relative c'' { s1*0^\markup { Slowly } g4^\markup \dynamic f a_\markup \flat b }`:                    "G4 A4 B4",
		`\relative c'' { g4 d='' e \octaveCheck c' f }`:                                                        "G4 D5 E5 F4",
		`low = { c d } up = { g4 a } \score { << \transpose c d \relative c'' \up \low >> }`:                   "A4 B4",
		`\relative c'' { \repeat volta 3 { g4 \alternative { \volta 2 { d' } \volta 1,3 { c } } } }`:           "G4 C5 G4 D5 G4 C5",
		`\version "2.24" t = \undefined <c' g'> { f'4 : 32 \tupletSpan 4 \footnote "a" Stem g' } \score { a }`: "F4 G4",
		`\repeat volta 2 { c' \volta 2 \fine \volta 1 { < \parenthesize e' c' > } }`:                           "C4 E4 C4",
		"low = { c }\n\\storeDiagram #table \\low\n\\score { e' }":                                             "E4",
		`{ \set a.b = \stringTuning <g d'> c'^\markup \fret-diagram #"a" d' }`:                                 "C4 D4",
		`\relative c' { c \transpose c d { c'' } d }`:                                                          "C4 D5 D4",
		`\new Staff << \chords { c1:m7 } { s1 } \relative { e'4 f } \addlyrics { a "b" ca -- fé } >>`:          "E4 F4",
		`{ \override Stem#'length = # 8 c' \tempo \markup { a } 4 = 60 - 70 d' \time 2,3 5/8 e' }`:             "C4 D4 E4",
		`\header { title = "“A {” b" } f = #(define-music-function (m) (ly:music?) #{ ) #}) << { c' } \f d >>`: "C4",
		"c'4 d'8 e'8 f'4 g'4":                  "C4 D4 E4 F4 G4",
		"c’ g’ c’’":                            "C4 G4 C5",
		"c', g', a'":                           "C4 G4 A4",
		"g,4 c8 bes,":                          "G2 C3 A#2",
		"c4 d8 e8 f2":                          "C3 D3 E3 F3",
		"c'4 c g' g a2":                        "C4 C4 G4 G4 A4",
		"g4 a b c' d'":                         "G3 A3 B3 C4 D4",
		"a' h' b'":                             "A4 B4 A#4",
		`\relative c'' { c g' fis, b f bes, }`: "C5 G5 F#4 B4 F4 A#3",
		`\relative { \key d \major \time 3/4 a'4 d~ d }`:            "A4 D5",
		`\relative c' c4 b a`:                                       "C4 B3 A3",
		`\fixed c' { c b c' }`:                                      "C4 B4 C5",
		`\transpose c d { c'4-. e'\p( g'^"x")-> }`:                  "D4 F#4 A4",
		`\relative c' { <c e g>2 q d \grace a'8 b4 }`:               "G4 G4 D4 B4",
		`\language "english" { fs' bf' }`:                           "F#4 A#4",
		`\relative do' { do re mib fad }`:                           "C4 D4 D#4 F#4",
		`{ \repeat volta 2 { c' } \alternative { { d' } { e' } } }`: "C4 D4 C4 E4",
		`\relative c'' { << { c d } \\ { e, f } >> g }`:             "C5 D5 G4",
		`\version "2.24.0"
		#(set-global-staff-size
		  20)
		\header { title = "A b c" }
		%{ a
		b %}
		global = { \clef treble \partial 4 s4 }
		tune = \relative c' { \global \set Staff.instrumentName = #"Flute" \override NoteHead.color = #red c4 d % e
		  \bar "|." }
		bass = { c, d, }
		\score { << \new Staff \with { a = 1 } \tune \new Lyrics \lyricsto "x" { la la } >> \layout { } }`: "C4 D4",
	},
}

func TestPitches(t *testing.T) {
	for notation, cases := range pitchCases {
		for text, want := range cases {
			reading, err := Read(t.Context(), text)
			if assert.NoError(t, err, text) {
				assert.Equal(t, notation+": "+want, reading.Notation+": "+spelt(reading), text)
			}
		}
	}
}

func TestLengths(t *testing.T) {
	for text, want := range map[string][]float64{ // in seconds
		"L:1/4\nK:C\nC C2 C/ C3/2 C// z C-C":                                {0.5, 1, 0.25, 0.75, 0.125, 1},
		"M:2/4\nK:C\nC>D E<<F":                                              {0.1875, 0.0625, 0.03125, 0.21875},
		"Q:1/4=60\nK:C\n(3C3D3E3 F [C2E]2":                                  {1, 1, 1, 0.5, 2},
		`\absolute c'4. d'8 e' r f'2~ 8 g'1*1/2`:                            {0.75, 0.25, 0.25, 1.25, 1},
		`{ \tempo 4 = 60 \tuplet 3/2 { c4. d } \times 1/2 { e2 } f\breve }`: {1, 1, 1, 8},
		`{ c'\breve. d'1 * 1/2 \repeat tremolo 4 e'16 }`:                    {6, 1, 0.5},
		"5 - 3 5 | 6 - - - | 5- 3--":                                        {1, 0.5, 0.5, 2, 1, 1.5},
		"3 35 0 5. 1 | 1234 5":                                              {0.5, 0.25, 0.25, 0.75, 0.25, 0.125, 0.125, 0.125, 0.125, 0.5},
		"1=C ♩=60 1_ 2\u0332 3 | 55 6":                                      {0.25, 0.25, 0.5, 0.5, 0.5, 0.5},
		"1155 665- | 44":                                                    {0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 1, 0.5, 0.5},
		"do:2 re/8 CD":                                                      nil,
		"1:2 2/8 3":                                                         {1, 0.25, 0.5},
	} {
		reading, err := Read(t.Context(), text)
		require.Equal(t, want == nil, err != nil, "%s: %v", text, err)
		var got []float64
		for _, note := range reading.Notes {
			got = append(got, note.End-note.Start)
		}
		assert.InDeltaSlice(t, want, got, 1e-9, text)
		assert.Equal(t, want != nil, reading.Timed, text)
	}
}

func TestOnlyOpenOctavesAreGuessed(t *testing.T) {
	for text, want := range map[string][]bool{
		"do re4": {true, false}, "1 5": {true, true}, "1 5 8": {false, false, false}, "K:C\nCG": {false, false}, "c' g": {false, false},
	} {
		reading, err := Read(t.Context(), text)
		require.NoError(t, err)
		assert.Equal(t, want, reading.Guessed, text)
	}
}

func TestDoubtsNameTheirCause(t *testing.T) {
	for text, want := range map[string]string{
		"C E- G": `"E-" was read as a flat`, "C- D- E": `"C-" was not read as a flat`, "Fis G B": "as in German", "fis g b": "as in Dutch",
		"gabc": "the note B", "1 2 3": "major scale", "0 4 7": "semitones", "do re me": "read as mi", "GABc d2": "no key",
		"c'4 d e": "relative", "C4 D8 E8": "two octaves", "K:C\nV:1\nC\nV:2\nD": "first voice",
		"C D E": "", "C-D-E": "", "G A H B": "", "do re mi": "", "c'4 d'": "", "K:D\nDEF": "", "60 62": "", "EEFG": "",
	} {
		reading, err := Read(t.Context(), text)
		require.NoError(t, err, text)
		doubts := strings.Join(reading.Doubts, "\n")
		assert.Contains(t, doubts, want, text)
		assert.Equal(t, want == "", doubts == "", text)
	}
}

func TestErrors(t *testing.T) {
	for text, want := range map[string]string{
		"do re mo fa":                  `"mo" is not a note`,
		"G A H X":                      `"X" is not a note`,
		"62 64 65 675":                 `"675" is outside`,
		"262 330 392":                  `"262" is outside`,
		"e|--0--0--1--3--|":            "tablature",
		"Riff\nE|-------|\nB|-1h3-5-|": "line 2: \"E|-------|\" is tablature",
		"--3--5--7--":                  "tablature",
		"G--0--2--4":                   "tablature",
		"e|0-0-1-3|":                   "tablature",
		`\include "notes.ily" << \new Staff \up \new Staff { c d } >>`:              `"notes.ily" is not read`,
		`twice = #(define-music-function (m) (ly:music?) #{ $m $m #}) { \twice c }`: `"\\twice" needs Scheme`,
		`\keepWithTag #'a { c \tag #'b d }`:                                         "not followed",
		`unused = { c } \score { \chordmode { c1 } }`:                               "no notes",
		`{ \retrograde { c d } }`:                                                   "not followed",
		`bb = { \bb } \bb`:                                                          "nested too deeply",
		"C4. D8":                                                                    `"C4." is not a note`,
		"X:1\nK:Q\nCD":                                                              `line 2: "K:Q" is not a key`,
		"K:C\nCD F#G":                                                               `line 2: "#" is not ABC`,
		"K:C\nC0":                                                                   "must last",
		"X:1\nT:Only a title":                                                       "no notes",
		`\relative { c d x }`:                                                       `"x" is not LilyPond`,
		`{ c'''''''''' }`:                                                           "outside the MIDI range",
		strings.Repeat("CD", 5001):                                                  "limit of 10000 notes",
		`\relative ` + strings.Repeat("{", 200):                                     "nested too deeply",
		strings.Repeat(`\repeat unfold 9999 { `, 4) + `r^"` + strings.Repeat("a", 99) + `" }`: "limit of 10000 notes",
	} {
		_, err := Read(t.Context(), text)
		assert.ErrorContains(t, err, want, "%.80s", text)
	}
}

func FuzzRead(f *testing.F) {
	for _, cases := range pitchCases {
		for text := range cases {
			f.Add(text)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		reading, err := Read(t.Context(), text)
		if err != nil {
			reading.Doubts = []string{err.Error()}
		}
		require.False(t, strings.ContainsFunc(strings.Join(reading.Doubts, ""), unicode.IsControl))
		require.Len(t, reading.Guessed, len(reading.Notes))
		end := 0.0
		for _, note := range reading.Notes {
			require.True(t, note.Pitch <= 127 && end <= note.Start && note.Start < note.End, "%+v", note)
			end = note.End
		}
	})
}
