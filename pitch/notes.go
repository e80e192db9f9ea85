package pitch

import (
	"cmp"
	"slices"

	"melodyfind/internal/melody"
	"melodyfind/midi"
)

// AllNotes returns the notes of every part of a score together, by start and highest first.
func AllNotes(score *midi.Score) []midi.Note {
	if score == nil {
		return nil
	}
	if len(score.Parts) == 1 {
		return score.Parts[0].Notes
	}
	var notes []midi.Note
	for _, part := range score.Parts {
		notes = append(notes, part.Notes...)
	}
	slices.SortFunc(notes, func(a, b midi.Note) int {
		if a.Start != b.Start {
			return cmp.Compare(a.Start, b.Start)
		}
		return cmp.Or(cmp.Compare(b.Pitch, a.Pitch), cmp.Compare(b.End, a.End))
	})
	return notes
}

// TopLine returns the highest note of each chord of some notes, which must be sorted by start.
// If there are no chords, it returns the same slice.
func TopLine(notes []midi.Note) []midi.Note { return melody.TopLine(notes) }
