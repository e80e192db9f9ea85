package notation

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"melodyfind/internal/support/textfile"
)

// lilyMusic adds an expression's notes to a player's. Nil adds none.
type lilyMusic func(*lilyPlayer, lilyScope) error

// lilyScope is what a command sets for the music that it governs.
type lilyScope struct {
	relative     bool
	copied       bool // out of a \relative block, by the look of it
	octave       int  // of \fixed
	transpose    int
	stretch      float64
	depth        int
	pass, passes int // of the innermost repeat, from 1
	filter       *tagFilter
	unheard      bool // as grace notes are, which only move the relative pitch
}

type lilyNote struct {
	lilyPitch
	tied, checked bool
	checkedOctave int
}

type lilyPlayer struct {
	transcript
	ctx      context.Context
	previous int     // see lilyPitch.steps
	last     int     // the pitch of the last note, or the top of the last chord
	chord    int     // the same of the last chord
	voltas   int     // how many were met
	unknown  []token // the last command that is not known, if any
}

// noPrevious makes the first note of \relative absolute, being the F in the middle of the unmarked octave.
const noPrevious = 3

func (p *lilyParser) play(music lilyMusic, relative bool) (*transcript, error) {
	r := &lilyPlayer{transcript: transcript{notation: "LilyPond", timed: p.timed}, ctx: p.ctx, previous: noPrevious}
	err := r.play(music, lilyScope{relative: relative, copied: relative, stretch: 1})
	if p.included != "" && r.unknown != nil {
		r.doubt(fmt.Sprintf("any notes that come from the file %s are missing", textfile.Quote(p.included)))
	}
	r.timed = r.timed || r.notes < len(r.events)
	return &r.transcript, err
}

var errTooMuchWork = fmt.Errorf("with its repeats and variables, the music is over the limit of %d notes", MaxNotes)

func (r *lilyPlayer) play(music lilyMusic, s lilyScope) error {
	if r.written++; r.written > maxEvents {
		return errTooMuchWork
	}
	if music == nil || r.ctx.Err() != nil {
		return r.ctx.Err()
	}
	return music(r, s)
}

// aside plays music, and takes its events off again. Only among relative notes can a fault in it matter.
func (r *lilyPlayer) aside(music lilyMusic, s lilyScope) ([]event, error) {
	from, doubts := len(r.events), len(r.doubts)
	err := r.play(music, s)
	if r.doubts = r.doubts[:doubts]; !s.relative && !errors.Is(err, errTooMuchWork) {
		err = r.ctx.Err()
	}
	return r.cut(from), err
}

func failing(t token, cause error) lilyMusic {
	return func(*lilyPlayer, lilyScope) error { return t.fault(cause) }
}

func calling(t token, variable lilyMusic) lilyMusic {
	return func(r *lilyPlayer, s lilyScope) error {
		if s.depth++; s.depth > maxLilyDepth {
			return t.fault(errTooDeep)
		}
		return r.play(variable, s)
	}
}

func scoped(music lilyMusic, change func(*lilyScope)) lilyMusic {
	return func(r *lilyPlayer, s lilyScope) error {
		change(&s)
		return r.play(music, s)
	}
}

func unheard(music lilyMusic) lilyMusic {
	return func(r *lilyPlayer, s lilyScope) error {
		s.unheard = true
		_, err := r.aside(music, s)
		return err
	}
}

func inSequence(all []lilyMusic) lilyMusic {
	return func(r *lilyPlayer, s lilyScope) error {
		for _, music := range all {
			if err := r.play(music, s); err != nil {
				return err
			}
		}
		return nil
	}
}

// firstOf plays the first alternative that has notes.
func firstOf(all []lilyMusic, remark bool) lilyMusic {
	return func(r *lilyPlayer, s lilyScope) error {
		if remark {
			r.doubt("only the first score was read")
		}
		for _, music := range all {
			from, notes := len(r.events), r.notes
			if err := r.play(music, s); err != nil || r.notes > notes {
				return err
			}
			r.cut(from)
		}
		return nil
	}
}

// together plays the first voice that has notes, and rests until the longest is over.
func together(voices []lilyMusic) lilyMusic {
	return func(r *lilyPlayer, s lilyScope) error {
		from, notes, longest := len(r.events), r.notes, 0.0
		for _, voice := range voices {
			var other []event
			var err error
			if r.notes > notes {
				other, err = r.aside(voice, s)
			} else if err = r.play(voice, s); r.notes == notes {
				other = r.cut(from)
			}
			if err != nil {
				return err
			}
			if slices.ContainsFunc(other, func(e event) bool { return !e.rest }) {
				r.doubt("only the first voice was read")
			}
			longest = max(longest, beatsIn(other))
		}
		return r.rest(longest - beatsIn(r.events[from:]))
	}
}

func beatsIn(events []event) (beats float64) {
	for _, e := range events {
		beats += e.beats
	}
	return beats
}

func (r *lilyPlayer) rest(beats float64) error {
	if !(beats >= minBeats) {
		return nil
	}
	return r.add(event{rest: true, beats: min(beats, maxBeats)})
}

// staff refuses a staff or score whose notes must be in another file, since the next one would pass for the melody.
func (p *lilyParser) staff(music lilyMusic) lilyMusic {
	return func(r *lilyPlayer, s lilyScope) error {
		notes, before := r.notes, r.unknown
		r.unknown = nil
		err := r.play(music, s)
		if err == nil && r.notes == notes && r.unknown != nil && p.included != "" && !s.unheard {
			err = r.unknown[0].fault(fmt.Errorf("may come from the file %s, which is not read; paste the notes themselves", textfile.Quote(p.included)))
		}
		if r.unknown == nil {
			r.unknown = before
		}
		return err
	}
}

func relativeTo(start lilyPitch, given bool, music lilyMusic) lilyMusic {
	return func(r *lilyPlayer, s lilyScope) error {
		defer func(outer int) { r.previous = outer }(r.previous)
		if s.relative, s.octave, r.previous = true, 0, noPrevious; given {
			r.previous = start.steps()
		}
		return r.play(music, s)
	}
}

// checking moves the notes that follow by octaves, so that the last one would have been near a pitch.
func checking(pitch lilyPitch, resets bool) lilyMusic {
	return func(r *lilyPlayer, _ lilyScope) error {
		if r.previous += pitch.steps() - (lilyPitch{step: pitch.step}).after(r.previous).steps(); resets {
			r.previous = pitch.steps()
		}
		return nil
	}
}

func tying(r *lilyPlayer, s lilyScope) error {
	if len(r.events) > 0 && !s.unheard {
		r.events[len(r.events)-1].tied = true
	}
	return nil
}

func resting(t token, beats float64) lilyMusic {
	return func(r *lilyPlayer, s lilyScope) error { return t.blame(r.rest(beats * s.stretch)) }
}

// sounding plays the top of a chord. What follows a chord is relative to its first note.
func sounding(t token, notes []lilyNote, beats float64, isRest bool) lilyMusic {
	return func(r *lilyPlayer, s lilyScope) error {
		e, first := event{pitch: r.last, beats: beats * s.stretch}, r.previous
		if r.written += len(notes); t.text == "q" {
			e.pitch = r.chord
		}
		for i, n := range notes {
			if s.relative {
				if n.lilyPitch = n.after(r.previous); n.checked {
					n.octave = n.checkedOctave
				}
				if r.previous = n.steps(); i == 0 {
					first = r.previous
				}
			}
			if pitch := n.midi() + octave*s.octave + s.transpose; i == 0 || pitch > e.pitch {
				e.pitch, e.tied = pitch, n.tied
			}
		}
		if r.previous, r.last = first, e.pitch; t.text == "<" {
			r.chord = e.pitch
		}
		switch {
		case s.unheard || beats == 0:
			return nil
		case isRest:
			return t.blame(r.rest(e.beats))
		case e.pitch == 0 && notes == nil:
			return t.fault(errNotLilyPond)
		}
		return t.blame(r.add(e))
	}
}

// repeating starts each pass from the same pitch. A tremolo of one note is that note, held.
func repeating(body lilyMusic, times int, isTremolo bool) lilyMusic {
	return func(r *lilyPlayer, s lilyScope) error {
		from, previous := len(r.events), r.previous
		for s.pass, s.passes = 1, times; s.pass <= times; s.pass++ {
			r.previous = previous
			if err := r.play(body, s); err != nil {
				return err
			}
			if isTremolo && s.pass == 1 && len(r.events) == from+1 {
				r.events[from].beats = min(r.events[from].beats*float64(times), maxBeats)
				break
			}
		}
		return nil
	}
}

// endings gives the last passes an ending each, and the early ones the first, unless \volta says which.
func endings(all []lilyMusic) lilyMusic {
	return func(r *lilyPlayer, s lilyScope) error {
		var played [][]event
		numbered := r.voltas
		for _, music := range all {
			from, voltas := len(r.events), r.voltas
			if err := r.play(music, s); err != nil {
				return err
			}
			if r.voltas == voltas && len(r.events) > from {
				played = append(played, r.cut(from))
			}
		}
		if len(played) == 0 || r.voltas > numbered && s.pass < s.passes {
			return nil
		}
		return r.addAll(played[max(0, min(len(played), s.passes)-1-s.passes+s.pass)])
	}
}

func onPasses(passes []int, music lilyMusic) lilyMusic {
	return func(r *lilyPlayer, s lilyScope) error {
		if r.voltas++; s.passes > 0 && !slices.Contains(passes, s.pass) {
			return unheard(music)(r, s)
		}
		return r.play(music, s)
	}
}

// tagFilter is a \keepWithTag or \removeWithTag, within any others.
type tagFilter struct {
	tags  []string
	keeps bool
	outer *tagFilter
}

func tagged(command string, tags []string, music lilyMusic) lilyMusic {
	if command != "tag" {
		return scoped(music, func(s *lilyScope) { s.filter = &tagFilter{tags, command == "keepWithTag", s.filter} })
	}
	return func(r *lilyPlayer, s lilyScope) error {
		for f := s.filter; f != nil; f = f.outer {
			if r.written += len(tags); f.keeps != slices.ContainsFunc(tags, func(tag string) bool { return slices.Contains(f.tags, tag) }) {
				return unheard(music)(r, s)
			}
		}
		return r.play(music, s)
	}
}
