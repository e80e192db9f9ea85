// Package notation reads a melody that someone typed or pasted, and tells its notation by the text alone.
//
// ABC and LilyPond have a grammar each. All other notations are lists of words, which differ only in how a
// word spells its pitches: note names and MIDI numbers, German names, letters run together, syllables, degrees.
package notation

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"melodyfind/midi"
)

// Limits on typed text.
const (
	MaxBytes = 1 << 20
	MaxNotes = 10_000
)

// ErrTooLong reports text of more than MaxBytes.
var ErrTooLong = fmt.Errorf("the text is over the limit of %d MB", MaxBytes>>20)

// Reading is a melody, and what had to be decided to read it. See pitch.Reading.
type Reading struct {
	Notes    []midi.Note
	Timed    bool
	Notation string
	Guessed  []bool
	Doubts   []string
}

// Read returns the melody of a text in any notation. It takes time in proportion to the text, and stops when the context ends.
func Read(ctx context.Context, text string) (Reading, error) {
	if len(text) > MaxBytes {
		return Reading{}, ErrTooLong
	}
	if strings.Contains(text, `\nK:`) { // ABC between a shell's quotes
		text = strings.ReplaceAll(text, `\n`, "\n")
	}
	lines := Lines(text)
	var t *transcript
	var err error
	switch {
	case hasABCFields(lines):
		t, err = readABC(ctx, lines)
	case isLilyPond(lines):
		t, err = readLilyPond(ctx, text, lines)
	case isBareABC(lines):
		t, err = readABC(ctx, lines)
	default:
		t, err = readWords(ctx, lines)
	}
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return Reading{}, err
	}
	reading := t.reading()
	if len(reading.Notes) == 0 {
		return Reading{}, errors.New("no notes given; write them as C4 E4 G4, do mi sol or 60 64 67")
	}
	return reading, nil
}
