package chords

import (
	"slices"

	"melodyfind/internal/hear/dsp"
	"melodyfind/midi"
)

// Parts returns a lead that was heard otherwise, and the other clear notes as a bass and the rest. It leaves out a part
// that has no notes.
func (s *Sound) Parts(lead []midi.Note) (parts []midi.Part) {
	const toll, low = 0.2, 0.05 // most clear notes are worth their place in a line; and a register
	lead, rest := restruck(lead, withoutGhosts(s.tied(s.WithoutTalk(s.ClearNotes()))))
	bass := Voice(rest, s.Register(low), toll)
	rest = slices.DeleteFunc(rest, func(note midi.Note) bool { return slices.Contains(bass, note) })
	parts = []midi.Part{{Name: "melody", Notes: lead}, {Name: "bass", Notes: bass}, {Name: "other notes", Notes: rest}}
	return slices.DeleteFunc(parts, func(part midi.Part) bool { return len(part.Notes) == 0 })
}

// restruck takes the notes that are a lead's out of the others, and cuts the lead where one of them is struck again.
func restruck(lead, others []midi.Note) (cut, rest []midi.Note) {
	const early = 0.15 // seconds by which the two may disagree on a start
	for _, note := range lead {
		cut = append(cut, note)
		others = slices.DeleteFunc(others, func(other midi.Note) bool {
			same, last := other.Pitch == note.Pitch && other.Start > note.Start-early && other.Start < note.End-together, &cut[len(cut)-1]
			if same && other.Start > last.Start+early {
				last.End = other.Start
				cut = append(cut, midi.Note{Start: other.Start, End: note.End, Pitch: note.Pitch})
			}
			return same
		})
	}
	return cut, others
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
