package motif

import (
	"cmp"
	"slices"
)

type occurrence struct {
	start    int
	likeness float64 // to the window that was looked up, from 0 to 1
}

// tellingLength is the number of notes from which a shape is seldom shared by chance.
const tellingLength = 8

// gather looks up a window's shape, and makes a candidate of it if it is really heard twice or more.
func (s *search) gather(w window) {
	if s.gathered[w] {
		return
	}
	s.gathered[w] = true
	at := s.place(w.start)
	shape := s.tree.Find(s.tree.Sequence(at.Sequence)[at.Offset : at.Offset+w.length])
	const findCost, placeCost = 8, 24 // in places, and in notes
	s.work += (shape.Count() + findCost) * (w.length + placeCost)
	found := make([]occurrence, 0, shape.Count())
	for place := range s.tree.Places(shape) {
		start := s.position(place)
		if likeness := s.likeness(w, start); likeness > 0 {
			found = append(found, occurrence{start, likeness})
			if likeness >= 0.9 { // so alike that it would gather the same places
				s.gathered[window{start, w.length}] = true
			}
		}
	}
	if found = s.distinct(found, w); len(found) >= 2 {
		s.candidates = append(s.candidates, s.newCandidate(found, w.length))
	}
}

// likeness rates a passage that has a window's shape, and is 0 if it would not be heard as the same idea.
// A short one must agree both in rhythm and roughly in its intervals. For a longer one, either will do.
func (s *search) likeness(w window, start int) float64 {
	var rhythms, intervals int
	if samePace(s.notes[w.start].pace, s.notes[start].pace) {
		rhythms++
	}
	for i := range w.length - 1 {
		if i > 0 && s.sameRhythm(w.start+i, start+i) {
			rhythms++
		}
		if s.sameInterval(w.start+i, start+i) {
			intervals++
		}
	}
	steps := w.length - 1
	inRhythm, inTune := nearlyAll(rhythms, steps), nearlyAll(intervals, steps)
	if inRhythm && inTune || (inRhythm || inTune) && w.length >= tellingLength {
		return float64(rhythms+intervals) / float64(2*steps)
	}
	return 0
}

// distinct keeps occurrences that neither share notes nor double one another, and puts them in order of time.
// Where it has the choice, it keeps those in step with the window, then the earliest and highest.
func (s *search) distinct(found []occurrence, w window) []occurrence {
	inStep := func(o occurrence) int {
		if s.notes[o.start].line == s.notes[w.start].line && (o.start-w.start)%w.length == 0 {
			return 0
		}
		return 1
	}
	byTime := func(a, b occurrence) int {
		first, second := &s.notes[a.start], &s.notes[b.start]
		return cmp.Or(cmp.Compare(first.moment, second.moment), cmp.Compare(second.pitch, first.pitch), a.start-b.start)
	}
	slices.SortFunc(found, byTime)
	kept := found[:0]
	for _, o := range found {
		if len(kept) == 0 || !s.doubles(kept[len(kept)-1].start, o.start, w.length) {
			kept = append(kept, o)
		}
	}
	slices.SortStableFunc(kept, func(a, b occurrence) int { return inStep(a) - inStep(b) })
	s.gatherings++
	kept = slices.DeleteFunc(kept, func(o occurrence) bool { return !s.claim(o.start, w.length) })
	slices.SortFunc(kept, byTime)
	return kept
}

// claim takes the sounds of a passage for this gathering, unless they are taken. Two voices in stretto
// may meet on a note now and then, but one line never shares a note with itself.
func (s *search) claim(start, length int) bool {
	passage, taken := s.notes[start:start+length], 0
	for _, n := range passage {
		if holder := s.claimedBy[n.sound]; holder.gathering == s.gatherings {
			if taken++; holder.line == n.line || 4*taken > length {
				return false
			}
		}
	}
	for _, n := range passage {
		s.claimedBy[n.sound] = claim{s.gatherings, n.line}
	}
	return true
}

// claim says which gathering last took a sound, and in which line.
type claim struct {
	gathering int
	line      int32
}
