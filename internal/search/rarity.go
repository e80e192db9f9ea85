package search

import (
	"math"

	"melodyfind/internal/store/catalog"
	"melodyfind/internal/tree"
)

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
