package midi

// Note is one sounding pitch. Times are seconds from the start of the file.
type Note struct {
	Start, End float64
	Pitch      uint8 // MIDI note number, 0 to 127; 60 is middle C
	Velocity   uint8 // 1 to 127, or 0 where it is not known
}

// Part is what one instrument plays: the pitched notes of one channel of one track, or of the several
// channels that MPE or a MIDI guitar spreads them over.
type Part struct {
	Name    string // the track's name, else its General MIDI instrument; never empty
	Program uint8  // General MIDI program, counted from 0
	Notes   []Note // as heard, with held bends; never empty; by start, and highest first within a chord
	// Written holds the notes as the keys were pressed, if pitch bend makes them differ from those heard. Else it is nil.
	Written []Note
}

// Score is the pitched music of a MIDI file. Drums are left out.
type Score struct {
	Title    string // empty if the file does not name itself
	Parts    []Part
	Bars     Bars
	Warnings []string   // damage that the reader worked around
	Text     []string   // its other text, such as credits and markers, each once
	Lyrics   []Syllable // by start
	Metres   []Metre    // its time signatures, by start; none means 4/4
	// Numbering is for a score that was read from sheet music.
	Numbering Numbering
}

// Syllable is a piece of the lyrics. Joined as they are, the syllables read as the words:
// the last of a word ends with a blank, and the last of a line with a line feed.
type Syllable struct {
	Start float64
	Text  string
}

// Metre is a time signature, which holds from its start until the next one's.
type Metre struct {
	Start       float64
	Beats, Unit int // the upper and lower figures
}
