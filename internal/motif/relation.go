package motif

import (
	"melodyfind/midi"
	"melodyfind/oracle"
)

// Relation says how an occurrence compares with the first.
type Relation string

const (
	Exact        Relation = "exact"
	Transposed   Relation = "transposed"
	SameShape    Relation = "same shape"
	Restated     Relation = "restated" // one of the three above, but not between two passages of lines
	TonalAnswer  Relation = "tonal answer"
	Varied       Relation = "varied"
	Ornamented   Relation = "ornamented"
	Inversion    Relation = "inversion"
	Augmentation Relation = "augmentation"
	Diminution   Relation = "diminution"
)

// relation compares a variant with the first of its family, wherever the two lie.
func (s *surface) relation(first, v variant, inFugue bool) Relation {
	// Bars tell a change of note values from a change of tempo.
	inBars := v.stretch * s.barSeconds(first) / s.barSeconds(v)
	stretched := !sameSpeed(v.stretch) && !sameSpeed(inBars)
	whole := Compare(s.notesOf(first.ornamented), s.notesOf(v.ornamented))
	switch {
	case v.inverted:
		return Inversion
	case stretched && min(v.stretch, inBars) > 1:
		return Augmentation
	case stretched && max(v.stretch, inBars) < 1:
		return Diminution
	case len(v.ornamented) > len(v.sounds) && len(v.ornamented) > len(first.ornamented):
		return Ornamented
	case isTonalAnswer(s.notesOf(first.sounds), s.notesOf(v.sounds), inFugue):
		return TonalAnswer
	}
	return whole
}

func (s *surface) barSeconds(v variant) float64 {
	from, to := s.sounds[v.first()].start, s.sounds[v.last()].start+together
	return (to - from) / (s.barsAt(to) - s.barsAt(from))
}

// Compare returns Exact, Transposed, SameShape or Varied, by pitches alone.
func Compare(first, other []midi.Note) Relation {
	if len(first) != len(other) {
		return Varied
	}
	switch semitones, throughout := shift(first, other); {
	case throughout && semitones == 0:
		return Exact
	case throughout:
		return Transposed
	case oracle.Isomorphic(pitchesOf(first), pitchesOf(other)):
		return SameShape
	}
	return Varied
}

func pitchesOf(notes []midi.Note) []uint8 {
	pitches := make([]uint8, len(notes))
	for i, n := range notes {
		pitches[i] = n.Pitch
	}
	return pitches
}

// isTonalAnswer reports whether a passage is another a fifth higher, but for its head, which is only a fourth
// higher so that it stays in the key. In a fugue it may be any part. Octaves do not count.
func isTonalAnswer(subject, answer []midi.Note, inFugue bool) bool {
	if len(subject) != len(answer) || len(subject) < fewestTransformed {
		return false
	}
	var moved [12]int
	changes, lastChange, before := 0, 0, 0
	for i := range subject {
		by := int(answer[i].Pitch) - int(subject[i].Pitch)
		if i > 0 && by != before {
			changes, lastChange = changes+1, i
		}
		if i > 0 && abs(by-before) > widestStep {
			return false
		}
		moved[(by+264)%12]++
		before = by
	}
	altered := min(moved[5], moved[7])
	return altered > 0 && (inFugue || 3*altered <= len(subject) && lastChange <= altered+2) &&
		len(subject)-moved[5]-moved[7] <= len(subject)/8 && changes <= 2+len(subject)/8
}
