package motif

import (
	"cmp"
	"math"
	"slices"

	"melodyfind/index"
	"melodyfind/midi"
)

// Occurrence is one place where a motif or a section is heard.
type Occurrence struct {
	Notes []midi.Note
	// The passage of a line that is those notes, or that comes nearest to them if there is a Voice.
	index.Place
	Length   int
	Voice    Voice
	Relation Relation // to the first occurrence
	Square   bool     // it is one half of an op-square
}

// Follows reports whether an occurrence is next in the line of another, with its shape, and not after a long silence.
func (o Occurrence) Follows(before Occurrence) bool {
	start, end := before.Notes[0].Start, before.Notes[len(before.Notes)-1].End
	return o.Voice == InLine && before.Voice == InLine && o.Sequence == before.Sequence && o.Offset == before.Offset+before.Length &&
		o.Notes[0].Start-end <= end-start && Compare(before.Notes, o.Notes) != Varied
}

// Voice says where an occurrence lies that is no passage of a line.
type Voice string

const (
	InLine       Voice = ""
	UpperVoice   Voice = "upper voice"
	InnerVoice   Voice = "inner voice"
	Bass         Voice = "bass"
	BetweenParts Voice = "between parts"
)

func (s *surface) occurrences(family []variant, inFugue bool) []Occurrence {
	all := make([]Occurrence, len(family))
	for i, v := range family {
		o := &all[i]
		*o = s.locate(v.ornamented)
		o.Relation = s.relation(family[0], v, inFugue)
		oneShape := o.Relation == Exact || o.Relation == Transposed || o.Relation == SameShape
		if i == 0 {
			o.Relation = Exact
		} else if oneShape && (o.Voice != InLine || all[0].Voice != InLine) {
			o.Relation = Restated
		}
	}
	return all
}

func (s *surface) notesOf(sounds []int32) []midi.Note {
	notes := make([]midi.Note, len(sounds))
	for i, id := range sounds {
		notes[i] = midi.Note{Start: s.sounds[id].start, End: s.sounds[id].end, Pitch: s.sounds[id].pitch}
	}
	return notes
}

// mostOrnaments is how many notes may come between two of a theme.
const mostOrnaments = 16

// withOrnaments fills in the notes that a voice has between two sounds, if they keep near them in pitch.
func (s *surface) withOrnaments(sounds []int32) []int32 {
	filled := []int32{sounds[0]}
	for i, to := range sounds[1:] {
		filled = append(append(filled, s.ornaments(sounds[i], to)...), to)
	}
	return filled
}

func (s *surface) ornaments(from, to int32) (between []int32) {
	const furthest = 4 // semitones
	a, b := s.sounds[from], s.sounds[to]
	low, high := int(min(a.pitch, b.pitch))-furthest, int(max(a.pitch, b.pitch))+furthest
	for start := range s.positionsOf(from) {
		var passed []int32
		for at := start + 1; s.inOneVoice(start, at) && len(passed) <= mostOrnaments; at++ {
			n := s.notes[at]
			if n.sound == to {
				if len(passed) == 0 {
					return nil
				}
				between = passed
			}
			// Notes under which the first is still held are another voice.
			if n.sound >= to || int(n.pitch) < low || int(n.pitch) > high || a.end > (n.start+s.sounds[n.sound].end)/2 {
				break
			}
			passed = append(passed, n.sound)
		}
	}
	return between
}

// locate finds some sounds in the lines: in the first that has just those, or else in the one that has most.
func (s *surface) locate(sounds []int32) Occurrence {
	held := map[int]int{} // by line
	for i, id := range sounds {
		for at := int(s.sounds[id].position); at != none && int(s.notes[at].voice) < len(s.Lines); at = int(s.notes[at].twin) {
			if i == 0 && s.inOneVoice(at, at+len(sounds)-1) &&
				slices.EqualFunc(s.notes[at:][:len(sounds)], sounds, func(n note, id int32) bool { return n.sound == id }) {
				return s.passage(at, len(sounds))
			}
			held[int(s.notes[at].voice)]++
		}
	}
	o := Occurrence{Notes: s.notesOf(sounds), Voice: s.voiceOf(sounds)}
	most := math.MinInt
	for line := range s.Lines {
		if holds := 2*held[line] + int(oneIf(line == int(s.sounds[sounds[0]].part))); holds > most && len(s.voice(line)) > 0 {
			o.Sequence, most = line, holds
		}
	}
	line := s.voice(o.Sequence)
	firstFrom := func(seconds float64) int {
		i, _ := slices.BinarySearchFunc(line, seconds, func(n note, seconds float64) int { return cmp.Compare(n.start, seconds) })
		return i
	}
	o.Offset = min(firstFrom(o.Notes[0].Start-together), len(line)-1)
	o.Length = max(firstFrom(o.Notes[len(sounds)-1].Start+together)-o.Offset, 1)
	return o
}

// passage returns some notes of a line as an occurrence.
func (s *surface) passage(start, length int) Occurrence {
	at := s.place(start)
	o := Occurrence{Place: at, Length: length, Notes: s.Lines[at.Sequence].Notes[at.Offset:][:length]}
	for _, beside := range []int{start - length, start + length} {
		o.Square = o.Square || s.inOneVoice(start, beside) && s.lca.Of(at, s.place(beside)).Length() >= length
	}
	return o
}

func (s *surface) voiceOf(sounds []int32) Voice {
	var above, below, elsewhere int
	for _, id := range sounds {
		n := s.sounds[id]
		above += int(oneIf(n.above))
		below += int(oneIf(n.below))
		elsewhere += int(oneIf(n.part != s.sounds[sounds[0]].part))
	}
	switch {
	case elsewhere > 0:
		return BetweenParts
	case 4*above <= len(sounds) && above <= below:
		return UpperVoice
	case 4*below <= len(sounds):
		return Bass
	}
	return InnerVoice
}
