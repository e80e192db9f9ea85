package search

import (
	"math"
	"slices"

	"melodyfind/midi"
)

// Melody is a query's notes, one at a time.
type Melody struct {
	Notes []midi.Note
	Timed bool // false if the times are only an order
}

func (m Melody) pitches() []uint8 {
	pitches := make([]uint8, len(m.Notes))
	for i, note := range m.Notes {
		pitches[i] = note.Pitch
	}
	return pitches
}

// Changes returns the melody with its repeated notes tied.
func (m Melody) Changes() Melody {
	tied := slices.CompactFunc(slices.Clone(m.Notes), func(a, b midi.Note) bool { return a.Pitch == b.Pitch })
	return Melody{Notes: tied, Timed: m.Timed}
}

// IsEven reports whether all notes are equally far apart, as when they were entered step by step.
func (m Melody) IsEven() bool {
	for i := 2; i < len(m.Notes); i++ {
		if math.Abs(m.Notes[i].Start-2*m.Notes[i-1].Start+m.Notes[i-2].Start) > 0.003 {
			return false
		}
	}
	return true
}

// Judge returns the judge of a melody with so many TellingChanges.
func (m Melody) Judge(telling float64) Judge {
	const mostTelling = 24 // a wrong passage that fits for so long goes on fitting
	if telling = min(telling, mostTelling); m.Timed {
		return Judge{Played, telling}
	}
	return Judge{Typed, telling}
}
