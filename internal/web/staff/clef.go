package staff

import (
	"slices"

	"melodyfind/midi"
)

// Clef is "treble" or "bass", and how many octaves higher the notes sound than they are written.
type Clef struct {
	Sign    string `json:"clef"`
	Octaves int    `json:"octaves"`
}

const (
	middleOfTreble, middleOfBass = 71, 50
	// reach is the semitones from the middle line to the fourth ledger line.
	reach = 21
)

func (c Clef) middle() int {
	if c.Sign == "bass" {
		return middleOfBass + 12*c.Octaves
	}
	return middleOfTreble + 12*c.Octaves
}

// ClefOf keeps the clef of a score's whole melody for some notes, unless many of them would be out of its reach.
func ClefOf(notes, melody []midi.Note) Clef {
	own := sortedPitches(notes)
	if len(melody) > 0 {
		clef, strays := clefAround(sortedPitches(melody)[len(melody)/2]), len(own)/8
		if own[strays] >= clef.middle()-reach && own[len(own)-1-strays] <= clef.middle()+reach {
			return clef
		}
	}
	return clefAround((own[0] + own[len(own)-1]) / 2)
}

func sortedPitches(notes []midi.Note) []int {
	pitches := make([]int, len(notes))
	for i, note := range notes {
		pitches[i] = int(note.Pitch)
	}
	slices.Sort(pitches)
	return pitches
}

func clefAround(middle int) Clef {
	switch {
	case middle > middleOfTreble+11:
		return Clef{"treble", 1}
	case middle >= middleOfTreble-11:
		return Clef{"treble", 0}
	case middle >= middleOfBass+4:
		return Clef{"treble", -1} // as for a tenor or a guitar
	case middle >= middleOfBass-9:
		return Clef{"bass", 0}
	}
	return Clef{"bass", -1}
}
