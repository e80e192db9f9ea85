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
	// Tune says how much each note is the tune of its score, from 0 to MaxTune. It is nil if all are, wholly.
	Tune []uint8
	// Melody marks the one line of a score that follows its tune best.
	Melody bool
}

// MaxTune is the Tune of a note that is surely the tune.
const MaxTune = 15
