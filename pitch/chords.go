package pitch

import (
	"cmp"
	"iter"
	"slices"

	"melodyfind/midi"
)

const (
	// chordSpread is the longest wait between two notes of one chord, played unevenly or rolled.
	chordSpread = 0.045
	// rollLength is the longest wait from a chord's first note to its last.
	rollLength = 0.15
)

// chords yields the groups of notes, sorted by start, that are struck together.
func chords(notes []midi.Note) iter.Seq[[]midi.Note] {
	return func(yield func([]midi.Note) bool) {
		for len(notes) > 0 {
			size := chordSize(notes)
			if !yield(notes[:size]) {
				return
			}
			notes = notes[size:]
		}
	}
}

// chordSize counts the notes that are struck with the first. A note that has all but
// ended when the next starts is no part of a chord, so quick runs and graces stay melody.
func chordSize(notes []midi.Note) int {
	first, heldUntil := notes[0], notes[0].End
	for size := 1; size < len(notes); size++ {
		last, next := notes[size-1], notes[size]
		wait := next.Start - last.Start
		together := wait <= chordSpread && next.Start-first.Start <= rollLength && heldUntil-next.Start > wait
		if wait > 0 && !together {
			return size
		}
		heldUntil = max(heldUntil, next.End)
	}
	return len(notes)
}

func highest(chord []midi.Note) midi.Note {
	return slices.MaxFunc(chord, func(a, b midi.Note) int { return cmp.Compare(a.Pitch, b.Pitch) })
}

// AllNotes returns the notes of every part of a score together, by start and highest first.
func AllNotes(score *midi.Score) []midi.Note {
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
func TopLine(notes []midi.Note) []midi.Note {
	single := 0
	for single < len(notes) && chordSize(notes[single:]) == 1 {
		single++
	}
	top := notes[:single:single]
	for chord := range chords(notes[single:]) {
		top = append(top, highest(chord))
	}
	return top
}
