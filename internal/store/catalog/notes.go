package catalog

import (
	"math"
	"slices"

	"melodyfind/internal/store/packing"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// Notes is a run of notes, a column for each field.
type Notes struct {
	Pitches []uint8
	Onsets  []uint32 // milliseconds
	Lengths []uint16 // milliseconds up to exactLength, and from there on whole seconds
	Tunes   []uint8  // how much each is the tune, up to pitch.MaxTune; nil if all are, wholly
}

const exactLength = 60_000

// Pack converts notes to columns.
func Pack(notes []midi.Note) Notes {
	packed := Notes{Pitches: make([]uint8, len(notes)), Onsets: make([]uint32, len(notes)), Lengths: make([]uint16, len(notes))}
	for i, note := range notes {
		packed.Pitches[i] = note.Pitch
		packed.Onsets[i], packed.Lengths[i] = packTimes(note)
	}
	return packed
}

func packTimes(note midi.Note) (onset uint32, length uint16) {
	onset = uint32(note.Start*1000 + 0.5)
	held := max(int64(note.End*1000+0.5)-int64(onset), 0)
	if held > exactLength {
		held = min(exactLength+(held-exactLength+500)/1000, math.MaxUint16)
	}
	return onset, uint16(held)
}

// Len returns the number of notes.
func (n Notes) Len() int { return len(n.Pitches) }

// Tune returns how much a note is the tune.
func (n Notes) Tune(i int) uint8 {
	if n.Tunes == nil {
		return pitch.MaxTune
	}
	return n.Tunes[i]
}

func (n Notes) clone() Notes {
	return Notes{slices.Clone(n.Pitches), slices.Clone(n.Onsets), slices.Clone(n.Lengths), slices.Clone(n.Tunes)}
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

// BlockNotes is the most notes that are packed together. Every line starts at a slot that is a multiple of it.
const BlockNotes = packing.MaxValues

func blocksFor(notes int) int { return (notes + BlockNotes - 1) / BlockNotes }

// packBlock appends the notes from one on, as far as a block goes, in four columns: pitches, the waits
// between onsets, lengths, and a mark for each note. Without marks all are plain.
func packBlock[Mark packing.Value](packed []byte, n Notes, from int, marks []Mark, plain Mark) []byte {
	to := min(from+BlockNotes, n.Len())
	var waits [BlockNotes - 1]uint32
	for i := from + 1; i < to; i++ {
		waits[i-from-1] = n.Onsets[i] - n.Onsets[i-1]
	}
	packed = packing.Append(packed, n.Pitches[from:to])
	packed = packing.Append(packed, waits[:to-from-1])
	packed = packing.Append(packed, n.Lengths[from:to])
	if marks == nil {
		return packing.Append(packed, []Mark{plain}) // equal values take the same bytes, however many
	}
	return packing.Append(packed, marks[from:to])
}
