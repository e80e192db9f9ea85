package motif

import (
	"cmp"
	"math"
	"slices"
)

// follower traces variants of a theme through all the sounds of a score, whichever voices they lie in.
type follower struct {
	*search
	theme
	settled []bool // the sounds of faithful variants, from which there is no need to start again
	found   []variant
	path    []int32 // the sound for each note of the theme, or none
}

// anchor takes a sound for one note of the theme.
type anchor struct {
	note     int
	sound    int32
	inverted bool
}

// mostOrnaments is how many notes may come between two of a theme.
const mostOrnaments = 16

// What each difference from the theme costs.
const (
	widerLeap   = 0.25 // a leap of another size, as when the harmony changes
	widerStep   = 0.6  // a leap for a step, or a step for a leap
	bentStep    = 0.8  // a step for a repeated note, or the reverse
	otherWay    = 1.2
	otherVoice  = 0.25 // the note is not next in any voice
	ornament    = 0.12 // the voice has other notes on the way to it
	otherTime   = 0.8
	hidden      = 1.3 // a variant of the tune lies wholly in the accompaniment
	missingNote = 1.3
	displaced   = 0.55 // the share of the leeway that is left at another place in the bar
	transformed = 0.5  // the share of the leeway that is left after inversion, or at another speed
)

func (f *follower) takeStated(start int) {
	v := variant{stretch: 1, stated: true}
	for i, n := range f.search.notes[start:][:len(f.theme.notes)] {
		v.sounds = append(v.sounds, n.sound)
		if i > 0 {
			v.cost += intervalCost(int(f.theme.notes[i].pitch)-int(f.theme.notes[i-1].pitch), f.interval(start+i-1))
		}
	}
	v.cost = min(v.cost, f.leeway/2)
	f.keep(v)
}

// follow goes both ways from an anchor, and keeps what it finds if that is near enough to the theme.
func (f *follower) follow(from anchor, stretch float64) {
	if f.settled[from.sound] {
		return
	}
	v := variant{stretch: stretch, inverted: from.inverted}
	v.cost = f.leeway * (1 - math.Pow(transformed, oneIf(from.inverted)+oneIf(!sameSpeed(stretch))))
	f.path = slices.Grow(f.path[:0], len(f.theme.notes))[:len(f.theme.notes)]
	f.path[from.note] = from.sound
	for _, direction := range []int{1, -1} {
		at := from
		for i := from.note + direction; i >= 0 && i < len(f.path); i += direction {
			next, cost := f.step(from, at, i, stretch)
			if v.cost += cost; v.cost > f.leeway {
				return
			}
			if f.path[i] = next; next != none {
				at.note, at.sound = i, next
			}
		}
	}
	v.sounds = slices.DeleteFunc(slices.Clone(f.path), func(id int32) bool { return id == none })
	f.keep(v)
}

func (f *follower) keep(v variant) {
	const keptCost = 3 // the work, for each note, of sorting a variant out from the others
	tune := 0.0
	for _, id := range v.sounds {
		tune += float64(f.sounds[id].tune) / float64(len(v.sounds))
	}
	lessTuneful := max(f.tune-tune, 0)
	const wellKnown = 9 // notes
	leeway := f.leeway
	// A short figure that has moved within the bar has other stresses, and is recognized only if little else has changed.
	if _, moved := math.Modf(math.Abs(f.sounds[v.first()].bars-f.sounds[f.theme.notes[0].sound].bars) + 0.02); moved > 0.04 && len(f.theme.notes) < wellKnown && !v.stated && !f.theme.subject {
		leeway *= displaced
	}
	if v.cost += hidden * lessTuneful * lessTuneful; v.cost <= leeway && len(v.sounds) >= f.MinNotes {
		f.found = append(f.found, v)
		f.work += keptCost * len(v.sounds)
		for _, id := range v.sounds {
			f.settled[id] = f.settled[id] || v.cost < ornament
		}
	}
}

// step finds the sound for a note of the theme, given the nearest that has one. It is at the right time, or else
// next in the same voice. Its pitch is measured from that neighbour, or from home if the neighbour was altered.
func (f *follower) step(home, at anchor, note int, stretch float64) (best int32, least float64) {
	expected := func(from anchor) int {
		interval := int(f.theme.notes[note].pitch) - int(f.theme.notes[from.note].pitch)
		if from.inverted {
			return -interval
		}
		return interval
	}
	here, direction := &f.sounds[at.sound], cmp.Compare(note, at.note)
	wait := stretch * (f.theme.notes[note].start - f.theme.notes[at.note].start)
	slack := 0.02 + 0.18*min(math.Abs(wait), 0.6)
	best, least = none, missingNote
	consider := func(id int32, extra float64) {
		f.work++
		pitch := int(f.sounds[id].pitch)
		cost := intervalCost(expected(at), pitch-int(here.pitch))
		if abs(pitch-int(f.sounds[home.sound].pitch)-expected(home)) <= 1 {
			cost = min(cost, widerLeap)
		}
		if extra > 0 && cost > 0 {
			// To differ in two ways at once is little better than to be missing.
			if abs(pitch-int(here.pitch)-expected(at)) > widestStep && cost > widerLeap {
				return
			}
			cost = max(cost, widerStep)
		}
		if cost += extra + 0.01*float64(min(abs(pitch-int(here.pitch)-expected(at)), 1)); cost < least {
			best, least = id, cost
		}
	}
	for position := int(here.position); position != none && !f.inOutline(position); position = int(f.search.notes[position].twin) {
		for passed := 0; passed <= mostOrnaments && f.inOneVoice(position, position+(passed+1)*direction); passed++ {
			next := &f.search.notes[position+(passed+1)*direction]
			took := next.start - here.start
			if ratio := took / wait; math.Abs(took-wait) <= slack {
				consider(next.sound, ornament*oneIf(passed > 0))
			} else if passed == 0 && ratio > 0.24 && ratio < 3.1 && note == at.note+direction {
				consider(next.sound, otherTime)
			}
			if math.Abs(took) > math.Abs(wait)-slack {
				break
			}
		}
	}
	if least <= otherVoice {
		return best, least
	}
	const mostTried = 24
	from := f.firstSoundFrom(here.start + wait - slack)
	for id := from; id < min(from+mostTried, len(f.sounds)) && f.sounds[id].start <= here.start+wait+slack; id++ {
		if other := &f.sounds[id]; cmp.Compare(other.moment, here.moment) == direction && f.sameInstrument(here, other) {
			consider(int32(id), otherVoice)
		}
	}
	return best, least
}

func (s *surface) sameInstrument(a, b *sound) bool {
	return int(max(a.part, b.part)) >= len(s.Parts) || s.Parts[a.part].Program == s.Parts[b.part].Program
}

// intervalCost is nothing for the semitone by which an interval changes when a figure moves within its key.
func intervalCost(want, got int) float64 {
	sameWay, off := cmp.Compare(want, 0) == cmp.Compare(got, 0), abs(want-got)
	switch {
	case sameWay && off <= 1:
		return 0
	case sameWay && min(abs(want), abs(got)) > widestStep:
		return widerLeap
	case sameWay:
		return widerStep
	case off <= widestStep:
		return bentStep
	}
	return otherWay
}
