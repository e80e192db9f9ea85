package motif

import (
	"math"
	"slices"
	"sort"

	"melodyfind/index"
	"melodyfind/midi"
	"melodyfind/oracle"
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
		if holds := 2*held[line] + count(line == int(s.sounds[sounds[0]].part)); holds > most && len(s.voice(line)) > 0 {
			o.Sequence, most = line, holds
		}
	}
	line := s.voice(o.Sequence)
	firstFrom := func(seconds float64) int {
		return sort.Search(len(line), func(i int) bool { return line[i].start >= seconds })
	}
	o.Offset = min(firstFrom(o.Notes[0].Start-together), len(line)-1)
	o.Length = max(firstFrom(o.Notes[len(sounds)-1].Start+together)-o.Offset, 1)
	return o
}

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
		above += count(n.above)
		below += count(n.below)
		elsewhere += count(n.part != s.sounds[sounds[0]].part)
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
