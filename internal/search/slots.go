package search

import (
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/num"
)

// PhraseStart says how likely a phrase is to start at a note of a line, from 0 to 1, by how long
// the note and the rest before it last against the notes that follow.
func PhraseStart(line *catalog.Reader, note int) float32 {
	const following, certain = 4, 3.8
	if note == 0 {
		return 1
	}
	end := min(note+following, line.Len()-1)
	if end == note {
		return 0
	}
	usual := float32(line.Onset(end)-line.Onset(note))/float32(end-note) + 1
	wait := float32(line.Onset(note) - line.Onset(note-1))
	rest := max(wait-float32(line.Length(note-1)), 0)
	return num.Ramp((wait+rest)/usual, 1, certain)
}
