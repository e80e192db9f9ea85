package pitch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"unicode"

	"melodyfind/internal/notation"
	"melodyfind/internal/notation/trackfile"
	"melodyfind/midi"
)

// Melody is a melody as someone typed it.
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
	r, err := notation.Read(context.Background(), text)
	return Reading{Melody: Melody{Notes: r.Notes, Timed: r.Timed}, Notation: r.Notation, Guessed: r.Guessed, Doubts: r.Doubts}, err
}

// ParseTrack reads a pitch track of up to five minutes, in either of two forms.
//
// A single column is a .pv file: one MIDI pitch a line, every 32 ms, with 0 for silence.
// More columns are seconds and hertz, as CREPE, pYIN, aubio, Praat or librosa write them, with or
// without a header. Rows that are missing, undefined, not positive or of low confidence are silence.
// The result has even steps of 10 to 32 ms.
func ParseTrack(text string) (track Track, err error) {
	track.Step, track.Pitch, err = trackfile.Read(context.Background(), text)
	return track, err
}

// IsTrack tells a pitch track from typed notes by the start of the text.
// A column of whole MIDI numbers could be either: it is a track if it has a stretch of zeros,
// or over 100 lines that mostly repeat the line before.
func IsTrack(text string) bool { return trackfile.Sniff(text) }

// Step is the direction from one note to the next.
type Step int8

// The three steps of Parsons code.
const (
	Down   Step = -1
	Repeat Step = 0
	Up     Step = 1
)

// Contour is a melody reduced to its steps. It has one step fewer than the melody has notes.
type Contour []Step

var (
	parsonsSteps  = map[rune]Step{'D': Down, 'R': Repeat, 'S': Repeat, 'U': Up}
	errNotParsons = errors.New("is not Parsons code; write U (up), D (down) and R (repeat), as in *RURURD")
)

// ParseContour reads Parsons code: an optional * for the first note, then U (up), D (down) and
// R or S (same), in any letter case. Spaces, commas, dashes, bar lines and comment lines are skipped.
// The limits are those of [ParseNotes].
func ParseContour(text string) (Contour, error) {
	if len(text) > notation.MaxBytes {
		return nil, notation.ErrTooLong
	}
	var contour Contour
	started := false
	for _, line := range notation.Lines(text) {
		for _, letter := range line.Text {
			if strings.ContainsRune(" ,;|-", letter) {
				continue
			}
			if step, ok := parsonsSteps[unicode.ToUpper(letter)]; ok {
				contour = append(contour, step)
			} else if letter != '*' || started {
				return nil, line.Fault(string(letter), errNotParsons)
			}
			started = true
		}
	}
	if len(contour) == 0 {
		return nil, errors.New("no steps given; write U (up), D (down) and R (repeat), as in *RURURD")
	}
	if len(contour) >= notation.MaxNotes {
		return nil, fmt.Errorf("the contour is over the limit of %d notes", notation.MaxNotes)
	}
	return contour, nil
}

// ContourOf returns the steps between notes.
func ContourOf(notes []midi.Note) Contour {
	var contour Contour
	for i := 1; i < len(notes); i++ {
		contour = append(contour, Step(cmp.Compare(notes[i].Pitch, notes[i-1].Pitch)))
	}
	return contour
}

// String returns the Parsons code, such as "*RURURD".
func (c Contour) String() string {
	code := []byte{'*'}
	for _, step := range c {
		code = append(code, "DRU"[1+cmp.Compare(step, Repeat)])
	}
	return string(code)
}
