package chords

import (
	"slices"

	"melodyfind/internal/hear/dsp"
	"melodyfind/midi"
)

// Parts returns the clear notes as a melody, a bass and the others, leaving out a part that has none.
func (s *Sound) Parts() (parts []midi.Part) {
	const toll = 0.2             // most clear notes are worth their place in a line
	const high, low = 0.85, 0.05 // registers
	rest := withoutGhosts(s.tied(s.withoutTalk(s.ClearNotes())))
	take := func(name string, notes []midi.Note) {
		if len(notes) > 0 {
			parts = append(parts, midi.Part{Name: name, Notes: notes})
			rest = slices.DeleteFunc(slices.Clone(rest), func(note midi.Note) bool { return slices.Contains(notes, note) })
		}
	}
	take("melody", Voice(s.uncovered(rest), s.Register(high), toll))
	take("bass", Voice(rest, s.Register(low), toll))
	take("other notes", rest)
	return parts
}

// uncovered returns the notes over which no higher one is being held about as strongly, as a melody is over an inner voice.
func (s *Sound) uncovered(notes []midi.Note) (kept []midi.Note) {
	const nearby, span, above, strongly = 24, 7, 3, 0.6 // notes either way, frames, semitones, and a share
	for i, note := range notes {
		from := frameAt(note.Start) + 1
		strength := func(n midi.Note) float32 { return s.mean(from, from+span, int(n.Pitch)-LowestKey) }
		if !slices.ContainsFunc(notes[max(i-nearby, 0):min(i+nearby, len(notes))], func(other midi.Note) bool {
			return other.Pitch >= note.Pitch+above && other.Start <= note.Start+together && frameAt(other.End) > from+span &&
				strength(other) >= strongly*strength(note)
		}) {
			kept = append(kept, note)
		}
	}
	return kept
}

// ClearNotes returns the notes that were more likely played than not.
func (s *Sound) ClearNotes() []midi.Note {
	return slices.DeleteFunc(slices.Clone(s.Notes), func(note midi.Note) bool { return note.Velocity < Clear })
}

// Register returns the pitch that a share of the clear notes lie below, or 0 if there are none.
func (s *Sound) Register(share float64) uint8 {
	var pitches []float32
	for _, note := range s.ClearNotes() {
		pitches = append(pitches, float32(note.Pitch))
	}
	return uint8(dsp.Quantile(pitches, share))
}
