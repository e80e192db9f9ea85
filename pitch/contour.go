package pitch

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"unicode"

	"melodyfind/internal/notation"
	"melodyfind/midi"
)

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
