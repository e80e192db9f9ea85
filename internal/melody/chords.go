package melody

import (
	"cmp"
	"slices"

	"melodyfind/midi"
)

const (
	// chordSpread is the longest wait between two notes of one chord, played unevenly or rolled.
	chordSpread = 0.045
	// rollLength is the longest wait from a chord's first note to its last.
	rollLength = 0.15
)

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

// TopLine returns the highest note of each chord of some notes, which must be sorted by start.
// If there are no chords, it returns the same slice.
func TopLine(notes []midi.Note) []midi.Note {
	single := 0
	for single < len(notes) && chordSize(notes[single:]) == 1 {
		single++
	}
	top := notes[:single:single]
	if single < len(notes) {
		top = slices.Grow(top, (len(notes)-single)/2)
	}
	for rest := notes[single:]; len(rest) > 0; {
		chord := rest[:chordSize(rest)]
		top = append(top, slices.MaxFunc(chord, func(a, b midi.Note) int { return cmp.Compare(a.Pitch, b.Pitch) }))
		rest = rest[len(chord):]
	}
	return top
}

// CompareNotes puts notes in order of start, and those that start together highest first, and then longest.
func CompareNotes(a, b midi.Note) int {
	if a.Start != b.Start {
		return cmp.Compare(a.Start, b.Start)
	}
	return cmp.Or(cmp.Compare(b.Pitch, a.Pitch), cmp.Compare(b.End, a.End))
}

// IsPolyphonic reports whether notes often sound together. The overlap of legato playing does not count.
func IsPolyphonic(notes []midi.Note) bool {
	const often = 0.05
	together := 0
	for i := 1; i < len(notes); i++ {
		if note := notes[i]; notes[i-1].End > note.Start+0.75*(note.End-note.Start) || notes[i-1].Start == note.Start {
			together++
		}
	}
	return float64(together) > often*float64(len(notes))
}
