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

// clefs runs from high to low. Each has the pitch of its middle line, and the lowest middle of a melody that it is used for.
var clefs = []clefRange{{Clef{"treble", 1}, 83, 83}, {Clef{"treble", 0}, 71, 60}, {Clef{"treble", -1}, 59, 54}, {Clef{"bass", 0}, 50, 41}, {Clef{"bass", -1}, 38, 0}}

type clefRange struct {
	Clef
	middle, from int
}

// reach is the semitones from the middle line to the fourth ledger line.
const reach = 21

// ClefOf keeps the clef of a score's whole melody for some notes, unless many of them would be out of its reach.
func ClefOf(notes, melody []midi.Note) Clef {
	own := sortedPitches(notes)
	if len(melody) > 0 {
		clef, strays := clefAround(sortedPitches(melody)[len(melody)/2]), len(own)/8
		if own[strays] >= clef.middle-reach && own[len(own)-1-strays] <= clef.middle+reach {
			return clef.Clef
		}
	}
	return clefAround((own[0] + own[len(own)-1]) / 2).Clef
}

func sortedPitches(notes []midi.Note) (pitches []int) {
	for _, note := range notes {
		pitches = append(pitches, int(note.Pitch))
	}
	slices.Sort(pitches)
	return pitches
}

func clefAround(middle int) clefRange {
	return clefs[slices.IndexFunc(clefs, func(c clefRange) bool { return middle >= c.from })]
}
