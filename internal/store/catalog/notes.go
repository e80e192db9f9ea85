package catalog

import (
	"math"
	"slices"

	"melodyfind/midi"
)

// Notes is a run of notes in seven bytes each, a column for each field.
type Notes struct {
	Pitches []uint8
	Onsets  []uint32 // milliseconds
	Lengths []uint16 // milliseconds up to exactLength, and from there on whole seconds
}

const exactLength = 60_000

// Pack converts notes to columns.
func Pack(notes []midi.Note) Notes {
	packed := Notes{make([]uint8, len(notes)), make([]uint32, len(notes)), make([]uint16, len(notes))}
	for i, note := range notes {
		onset := math.Round(note.Start * 1000)
		length := math.Round(note.End*1000) - onset
		if length > exactLength {
			length = min(exactLength+math.Round((length-exactLength)/1000), math.MaxUint16)
		}
		packed.Pitches[i], packed.Onsets[i], packed.Lengths[i] = note.Pitch, uint32(onset), uint16(length)
	}
	return packed
}

// Len returns the number of notes.
func (n Notes) Len() int { return len(n.Pitches) }

func (n Notes) clone() Notes {
	return Notes{slices.Clone(n.Pitches), slices.Clone(n.Onsets), slices.Clone(n.Lengths)}
}

// At returns one note.
func (n Notes) At(i int) midi.Note {
	length := float64(n.Lengths[i])
	if length > exactLength {
		length = exactLength + (length-exactLength)*1000
	}
	onset := float64(n.Onsets[i])
	return midi.Note{Start: onset / 1000, End: (onset + length) / 1000, Pitch: n.Pitches[i]}
}

// Unpack returns all the notes.
func (n Notes) Unpack() []midi.Note {
	notes := make([]midi.Note, n.Len())
	for i := range notes {
		notes[i] = n.At(i)
	}
	return notes
}
