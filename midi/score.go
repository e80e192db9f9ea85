package midi

// Note is one sounding pitch. Times are seconds from the start of the file.
type Note struct {
	Start, End float64
	Pitch      uint8 // MIDI note number, 0 to 127; 60 is middle C
	Velocity   uint8 // 1 to 127, or 0 where it is not known
}

// Part is what one instrument plays: the pitched notes of one channel of one track.
type Part struct {
	Name    string // the track's name, else its General MIDI instrument; never empty
	Program uint8  // General MIDI program, counted from 0
	Notes   []Note // never empty; by start, and highest first within a chord
}

// Score is the pitched music of a MIDI file. Drums are left out.
type Score struct {
	Title    string // empty if the file does not name itself
	Parts    []Part
	Bars     Bars
	Warnings []string // damage that the reader worked around
}
