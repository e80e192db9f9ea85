package pitch

import (
	"melodyfind/internal/notation"
	"melodyfind/midi"
)

// Melody is a tune as someone typed it.
type Melody struct {
	Notes []midi.Note
	Timed bool // a duration or a rest was given, so the times of the notes mean something
}

// Reading is a typed melody, and what had to be decided to read it.
type Reading struct {
	Melody
	// Notation names the way of writing that the text was taken for, such as "note names" or "ABC".
	Notation string
	// Guessed says for each note that the text left its octave open, so that the nearest was taken.
	Guessed []bool
	// Doubts says, a sentence each, where the text could mean something else, and how to write that.
	Doubts []string
}

// ParseNotes reads note names ("C4 f#4 Bb"), MIDI numbers ("60, 66, 70") and rests ("R"). It also reads German
// names, letters run together, do re mi, scale degrees, ABC and LilyPond, and tells which by the text.
//
// A name without an octave is the nearest such note to the one before, or in octave 4 at the start.
// A note lasts one beat of 0.5 s unless it is followed by beats ("C4:2", "C4:0.5", "C4:1/2") or a
// note value ("C4/8", "C4/4."). Lines that start with #, % or // are comments.
// The limits are 10,000 notes and 1 MB of text.
func ParseNotes(text string) (Melody, error) {
	reading, err := ReadNotes(text)
	return reading.Melody, err
}

// ReadNotes is [ParseNotes], and also tells how the text was read.
func ReadNotes(text string) (Reading, error) {
	r, err := notation.Read(text)
	return Reading{Melody: Melody{Notes: r.Notes, Timed: r.Timed}, Notation: r.Notation, Guessed: r.Guessed, Doubts: r.Doubts}, err
}
