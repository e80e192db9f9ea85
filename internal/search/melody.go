package search

import (
	"math"
	"slices"

	"melodyfind/internal/store/catalog"
	"melodyfind/internal/tree"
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
	// A wrong passage that fits for so long goes on fitting, and sooner without a rhythm to give it away.
	const mostPlayed, mostTyped = 24, 12
	if m.Timed {
		return Judge{Played, min(telling, mostPlayed)}
	}
	return Judge{Typed, min(telling, mostTyped)}
}

// A scale, a trill or a broken chord is in every other score, so its notes say less than those of a theme. The tree
// knows how much less: its counts give the chance that a shape goes on as a melody does.

const (
	// usualBits is what a change of pitch tells in an ordinary melody, by its place among those before it.
	usualBits = 2.1
	// shapeMemory is how many changes the next is judged against.
	shapeMemory = 6
	// tellingSample is how many changes of a long melody speak for the rest.
	tellingSample = 24
)

// TellingChanges returns how many changes of an ordinary melody would tell as much as a melody's do.
func TellingChanges(c *catalog.Catalog, melody Melody) float64 {
	// A small collection has seen few shapes, and these imagined ones speak for it.
	const imagined, leastShare, mostShare = 12, 0.4, 1.15
	changes := melody.Changes().pitches()
	sample := changes[:min(len(changes), tellingSample)]
	if len(sample) < MinWindow {
		return float64(len(changes))
	}
	var bits, usual float64
	for end := MinWindow; end <= len(sample); end++ {
		window := sample[max(end-1-shapeMemory, 0):end]
		before, after := c.Tree().Count(tree.ShapeOf(window[:len(window)-1])), c.Tree().Count(tree.ShapeOf(window))
		bits -= math.Log2((float64(after) + imagined*math.Exp2(-usualBits)) / (float64(before) + imagined))
		usual += usualBits
	}
	return float64(len(changes)) * min(max(bits/usual, leastShare), mostShare)
}
