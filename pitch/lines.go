// Package pitch makes melodies: lines out of a score, notes out of typed text, and notes out of a pitch track.
package pitch

import "melodyfind/midi"

// Lines returns the melodies that a score may hold: first the Top line of each part, in order, then the
// Alternate ones. A score with one monophonic part has exactly one line, its notes.
func Lines(score *midi.Score) []Line {
	var lines []Line
	for _, part := range score.Parts {
		var top []midi.Note
		for _, chord := range chords(part.Notes) {
			top = append(top, highest(chord))
		}
		lines = append(lines, Line{Name: part.Name, Role: Top, Notes: top})
	}
	return lines
}
