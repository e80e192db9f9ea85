package pitch

import "melodyfind/midi"

// Role says how a line was drawn from its score.
type Role uint8

const (
	// Top is the highest note of each chord of one part. Every part has exactly one.
	Top Role = iota
	// Alternate is another reading of where the tune lies. It may share notes with other lines.
	Alternate
)

// Line is a melody: one note at a time, in order.
type Line struct {
	Name  string
	Role  Role
	Notes []midi.Note
}
