// Package notation reads a melody that someone typed or pasted, and tells its notation by the text alone.
//
// ABC, LilyPond and jianpu have a grammar each. All other notations are lists of words, which differ only in how a
// word spells its pitches: note names and MIDI numbers, German names, letters run together, syllables, degrees.
package notation

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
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

var (
	errNoNotes   = errors.New("no notes given; write them as C4 E4 G4, do mi sol or 60 64 67")
	errTablature = errors.New("is tablature, which is not read; write the notes by name, as E4 G4 A4")
)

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
	reading, err := read(ctx, text)
	if err = cmp.Or(ctx.Err(), err); err != nil || len(reading.Notes) == 0 {
		return Reading{}, cmp.Or(err, errNoNotes)
	}
	return reading, nil
}

func read(ctx context.Context, text string) (Reading, error) {
	if strings.Contains(text, `\nK:`) { // ABC between a shell's quotes
		text = strings.ReplaceAll(text, `\n`, "\n")
	}
	lines := Lines(text)
	switch {
	case hasABCFields(lines):
		return readABC(ctx, plainLines(text), heading{})
	case slices.ContainsFunc(lines, func(l line) bool { return strings.Contains(l.Text, `\`) && lilyCommand.MatchString(l.Text) }):
		return readLilyPond(ctx, text)
	}
	if i := slices.IndexFunc(lines, func(l line) bool { return tablature.MatchString(l.Text) }); i >= 0 {
		return Reading{}, lines[i].Fault(lines[i].Text, errTablature)
	}
	head, body := cutHeading(lines)
	switch {
	case isJianpu(head, body):
		return readJianpu(ctx, head, body)
	case areBarsOfABC(body):
	case isBareLilyPond(body):
		return readLilyPond(ctx, joined(body))
	case !isBareABC(body):
		return readWords(ctx, head, body)
	}
	return readABC(ctx, body, head)
}

// tablature matches a string of a guitar or the like: frets among dashes, after its name or a bar line.
var tablature = regexp.MustCompile(`^(?:(?:[A-Ha-h][#b]?\d?|[1-7]) ?[|:\[]+-*|\|*--+|\|+-|[A-Ha-h]-+\d+--+)\(?\d+[hpbrsx/\\~^()\d]*-[-\d|hpbrsx/\\~^()*. ]*$|^[A-Ha-h] ?\|[-|]*--[-|]*$`)
