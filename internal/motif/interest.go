package motif

import (
	"math"
	"slices"
)

// interest holds, for each position, how much there is to remember in all the notes before it.
// An ordinary note of a tune counts about 1.
type interest []float64

// of leaves out the first note, which says nothing until another follows.
func (in interest) of(start, length int) float64 { return in[start+length] - in[start+1] }

func (s *surface) weighNotes() interest {
	paces := make([]float32, len(s.notes))
	for i, n := range s.notes {
		paces[i] = n.pace
	}
	slices.Sort(paces)
	sums := make(interest, len(s.notes)+1)
	for i, n := range s.notes {
		// Long notes carry a theme, and quick ones decorate it.
		weight := math.Exp2(min(max(float64(n.pace-paces[len(paces)/2]), -2), 2) / 2)
		sums[i+1] = sums[i] + weight*s.surprise(i)
	}
	return sums
}

// surprise is lower in an even rhythm, low for a note that also moves as the one before did, and nil in a loop.
func (s *surface) surprise(i int) float64 {
	if s.notes[i].looped {
		return 0
	}
	if i < 2 || s.notes[i-2].line != s.notes[i].line || !samePace(s.notes[i-2].pace, s.notes[i-1].pace) {
		return 1
	}
	if before, now := s.interval(i-2), s.interval(i-1); carriesOn(before, now) {
		return 0.25
	}
	return 0.75
}

const widestStep = 2 // semitones

// carriesOn reports whether two intervals in a row belong to a repeated note, a trill or a scale.
func carriesOn(before, now int) bool {
	return abs(before) <= widestStep && abs(now) <= widestStep && (before*now > 0 || before == -now)
}

// markLoop notes where a run plays the very same notes for the third time or more.
func (s *surface) markLoop(r run) {
	streak := 0
	for i := r.start + r.period; i < r.start+r.length; i++ {
		n, before := &s.notes[i], s.notes[i-r.period]
		if n.pitch != before.pitch || streak > 0 && !samePace(s.notes[i-1].pace, s.notes[i-1-r.period].pace) {
			streak = 0
			continue
		}
		streak++
		n.looped = n.looped || streak > max(r.period, 3)
	}
}

// figureKind tells passagework by its own notes. A tune may move like a scale, but not in even notes as well.
func (s *surface) figureKind(start, length int) Kind {
	var repeats, turns, steps, even int
	for i := start; i < start+length-1; i++ {
		now := s.interval(i)
		if now == 0 {
			repeats++
		}
		if i == start {
			continue
		}
		if before := s.interval(i - 1); now != 0 && before == -now {
			turns++
		} else if now != 0 && carriesOn(before, now) {
			steps++
		}
		if samePace(s.notes[i-1].pace, s.notes[i].pace) {
			even++
		}
	}
	switch {
	case nearlyAll(repeats, length-1):
		return RepeatedNote
	case nearlyAll(turns, length-2):
		return Trill
	case nearlyAll(steps, length-2) && nearlyAll(even, length-2):
		return Scale
	}
	return Melodic
}

func nearlyAll(some, all int) bool { return some > 0 && 5*some >= 4*all }
