// Package staff turns a passage from times and pitches into what is written on a staff: bars, note values, rests
// and ties. It lays the beats over the passage (beats.go), finds the music's own downbeat (downbeat.go), moves
// each note to a division of its beat (grid.go), and splits the lengths into values that show the beat (values.go).
// The page engraves the result.
package staff

import (
	"slices"

	"melodyfind/midi"
)

// Passage is a melody to write, with what is known of its score.
type Passage struct {
	Notes  []midi.Note // one at a time, in order
	Around []midi.Note // the notes of its line nearby, itself included, which show whether the bars can be trusted
	All    []midi.Note // those of all parts nearby, which show where the beat is
	Bars   midi.Bars
	Metres []midi.Metre
	// MayHideUpbeat says that the file starts at once, with a whole bar, as a tune converted from ABC does whatever its upbeat.
	MayHideUpbeat bool
}

// Bar is a bar of a staff. The first starts with the beat of the first note, and the last ends with the last note.
type Bar struct {
	Number  int      `json:"number"`
	Metre   string   `json:"metre"` // such as "6/8"; empty where the file has none to speak of
	Symbols []Symbol `json:"symbols"`
	Open    bool     `json:"open,omitempty"` // no bar line follows
}

// Symbol is a note head or a rest.
type Symbol struct {
	Note    int  `json:"note"`  // index into the passage, or Rest
	Value   int  `json:"value"` // 4 is a quarter note, 8 an eighth; 0 is a grace note
	Dotted  bool `json:"dotted,omitempty"`
	Triplet bool `json:"triplet,omitempty"`
	Tied    bool `json:"tied,omitempty"` // to the next symbol
	Group   int  `json:"group"`          // those of one group share a beam, and a triplet's bracket
}

// Rest is the Note of a symbol that is none.
const Rest = -1

const (
	// Beyond these shares of the notes, the file's beat is not the music's, and the staff would mislead.
	mostTies, mostGraces = 0.6, 0.25
	mostBars             = 64
)

// Write returns nil if the rhythm cannot be written sensibly, as when a pianist paid no heed to the file's tempo.
func Write(p Passage) []Bar {
	if len(p.Notes) == 0 {
		return nil
	}
	pulse, ok := findPulse(p)
	if !ok {
		return nil
	}
	beats := beatsOver(p)
	if beats == nil {
		return nil
	}
	pulse.lag += lateness(p, pulse.lag)
	spans, ok := quantize(p.Notes, beats, pulse)
	if !ok {
		return nil
	}
	bars := writeSpans(spans, beats)
	ties, graces := 0.0, 0.0
	for _, bar := range bars {
		for i, symbol := range bar.Symbols {
			if symbol.Tied && i+1 < len(bar.Symbols) && symbol.Value >= 8 {
				ties++
			}
			if symbol.Value == 0 {
				graces++
			}
		}
	}
	if notes := float64(len(p.Notes)); ties > mostTies*notes || graces > mostGraces*notes {
		return nil
	}
	return bars
}

// Clef returns "treble" or "bass", and how many octaves higher the notes sound than they are written.
func Clef(notes []midi.Note) (clef string, octaves int) {
	const middleOfTreble, middleOfBass = 71, 50
	pitches := make([]int, len(notes))
	for i, note := range notes {
		pitches[i] = int(note.Pitch)
	}
	switch middle := (slices.Min(pitches) + slices.Max(pitches)) / 2; {
	case middle > middleOfTreble+11:
		return "treble", 1
	case middle >= middleOfTreble-8:
		return "treble", 0
	case middle >= middleOfBass+6:
		return "treble", -1 // as for a tenor or a guitar
	case middle >= middleOfBass-9:
		return "bass", 0
	}
	return "bass", -1
}
