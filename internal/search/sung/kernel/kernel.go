// Package kernel holds the inner loops of alignment, in AVX2, in NEON and in portable Go, all with the same results.
// The build tag purego selects the portable ones.
package kernel

// Band is how many frames of a tune each frame of a query may be paired with in Warp.
const Band = 32

// Frame is one frame of a query. Pitches are in any unit that the tune shares.
type Frame struct {
	Pitch uint8
	Limit uint8 // the most that it can cost, up to maxLimit; 0 in a rest
}

// These keep every total of Warp within 15 bits.
const maxFrames, maxLimit = 255, 127

// Warp returns the cost of the best time warp of a query onto a tune, which must be Band-1 frames longer.
// Query frame i is paired with one of tune frames i to i+Band-1 and costs their difference in pitch, up to its
// limit. Staying on a frame of the tune, or passing one over, costs bend. The query has 1 to maxFrames frames.
func Warp(query []Frame, tune []uint8, bend uint8) int {
	return warp(query, tune[:len(query)+Band-1], int(bend))
}

// Width is how many results MinPlus gives at a time.
const Width = 96

// MinPlus sets out[i] to the least of in[i+len(costs)-1-d] + costs[d] over every d.
// There must be a cost, and no value may be NaN.
func MinPlus(out *[Width]float32, in, costs []float32) {
	minPlus(out, in[:Width+len(costs)-1], costs)
}
