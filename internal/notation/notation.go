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

var ErrTooLong = fmt.Errorf("the text is over the limit of %d MB", MaxBytes>>20)

var (
	errNoNotes      = errors.New("no notes given; write them as C4 E4 G4, do mi sol or 60 64 67")
	errTablature    = errors.New("is tablature, which is not read; write the notes by name, as E4 G4 A4")
	errTooManyNotes = fmt.Errorf("takes the melody over the limit of %d notes", MaxNotes)
	errOutsideMIDI  = errors.New("is outside the MIDI range, C-1 to G9 or 0 to 127")
	errBadLength    = fmt.Errorf("must last from 1/%g to %d beats", 1/minBeats, maxBeats)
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

const (
	middleC         = 60
	seventh, octave = 10, 12 // in semitones
	minBeats        = 1.0 / 64
	maxBeats        = 64
	beatSeconds     = 0.5
	// A tempo outside these, in beats a minute, is a slip.
	slowest, fastest = 10, 1000
)

// majorScale gives the semitones above C of the letters from C to B, which are called steps.
var majorScale = [7]int{0, 2, 4, 5, 7, 9, 11}

// stepOf takes a letter from A to G in either case.
func stepOf(letter byte) int { return (int(letter|0x20) - 'c' + 7) % 7 }

// event is a note or a rest.
type event struct {
	pitch   int
	beats   float64
	rest    bool
	guessed bool // its octave
	tied    bool // to the next note, if that has the same pitch
}

// transcript collects what a notation's reader finds, and holds it to the limits.
type transcript struct {
	notation string
	timed    bool
	tempo    float64 // the first, in beats a minute, or 0 if not given
	doubts   []string
	events   []event
	notes    int // among the events
}

func (t *transcript) add(e event) error {
	switch {
	case !e.rest && (e.pitch < 0 || e.pitch > 127):
		return errOutsideMIDI
	case !(e.beats >= minBeats && e.beats <= maxBeats):
		return errBadLength
	case !e.rest && t.notes == MaxNotes:
		return errTooManyNotes
	case !e.rest:
		t.notes++
	}
	t.events = append(t.events, e)
	return nil
}

// leaps returns the sum of the semitones from each note to the next, and the widest of them other than an octave.
func (t *transcript) leaps() (total, widest int) {
	notes := t.reading().Notes
	for i := 1; i < len(notes); i++ {
		leap := int(max(notes[i].Pitch, notes[i-1].Pitch) - min(notes[i].Pitch, notes[i-1].Pitch))
		if total += leap; leap != octave {
			widest = max(widest, leap)
		}
	}
	return total, widest
}

func (t *transcript) reading() Reading {
	reading := Reading{Timed: t.timed, Notation: t.notation, Doubts: t.doubts}
	now, beat, before := 0.0, beatSeconds, event{rest: true}
	if t.tempo >= slowest && t.tempo <= fastest {
		beat = 60 / t.tempo
	}
	for _, e := range t.events {
		start := now
		now += e.beats * beat
		switch {
		case e.rest:
		case before.tied && !before.rest && before.pitch == e.pitch:
			reading.Notes[len(reading.Notes)-1].End = now
		default:
			reading.Notes = append(reading.Notes, midi.Note{Start: start, End: now, Pitch: uint8(e.pitch)})
			reading.Guessed = append(reading.Guessed, e.guessed)
		}
		before = e
	}
	return reading
}
