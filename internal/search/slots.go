package search

import (
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/num"
)

// These read the notes around a slot of catalog.Slots, without going past the ends of its line.

// NotesBefore counts the notes of its line before a slot, up to a limit.
func NotesBefore(notes *catalog.Notes, slot, limit int) (count int) {
	for count < limit && count < slot && notes.Onsets[slot-count-1] != catalog.LineEnd {
		count++
	}
	return count
}

// NextChange returns the slot of the next note that has another pitch, or else of the end of the line.
func NextChange(notes *catalog.Notes, slot int) int {
	for from := notes.Pitches[slot]; notes.Pitches[slot] == from && notes.Onsets[slot] != catalog.LineEnd; {
		slot++
	}
	return slot
}

// PhraseStart says how likely a phrase is to start at a slot, from 0 to 1, by how long
// the note and the rest before it last against the notes that follow.
func PhraseStart(notes *catalog.Notes, slot int) float32 {
	const following, certain = 4, 3.8
	if NotesBefore(notes, slot, 1) == 0 {
		return 1
	}
	onsets, end := notes.Onsets, slot
	for end < slot+following && onsets[end+1] != catalog.LineEnd {
		end++
	}
	if end == slot {
		return 0
	}
	usual := float32(onsets[end]-onsets[slot])/float32(end-slot) + 1
	wait := float32(onsets[slot] - onsets[slot-1])
	rest := max(wait-float32(notes.Lengths[slot-1]), 0)
	return num.Ramp((wait+rest)/usual, 1, certain)
}
