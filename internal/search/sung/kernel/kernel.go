// Package kernel holds the two inner loops of alignment, in AVX2 and in portable Go that gives the same results.
package kernel

import "math"

// Band is how many frames of a tune each frame of a query may be paired with in Warp.
const Band = 32

// Frame is one frame of a query. Pitches are in any unit that the tune shares.
type Frame struct {
	Pitch uint8
	Limit uint8 // the most that it can cost; 0 in a rest
}

// warpPortable is Warp.
func warpPortable(query []Frame, tune []uint8, bend int) int {
	// The lanes on either side stay out of reach.
	var rows [2][Band + 2]int32
	for i := range rows {
		rows[i][0], rows[i][Band+1] = math.MaxUint16, math.MaxUint16
	}
	before, after := &rows[0], &rows[1]
	for i, frame := range query {
		for lane, pitch := range (*[Band]uint8)(tune[i:]) {
			difference := int32(pitch) - int32(frame.Pitch)
			after[lane+1] = min(max(difference, -difference), int32(frame.Limit)) +
				min(before[lane+1], min(before[lane], before[lane+2])+int32(bend))
		}
		before, after = after, before
	}
	best := before[1]
	for _, cost := range before {
		best = min(best, cost)
	}
	return int(best)
}

// Width is how many results MinPlus gives at a time.
const Width = 96

// minPlusPortable is MinPlus.
func minPlusPortable(out *[Width]float32, in, costs []float32) {
	for i := range out {
		out[i] = math.MaxFloat32
	}
	for d, cost := range costs {
		for i, value := range (*[Width]float32)(in[len(costs)-1-d:]) {
			if sum := value + cost; sum < out[i] {
				out[i] = sum
			}
		}
	}
}

// Warp returns the cost of the best time warp of a query onto a tune, which must be Band-1 frames longer.
// Query frame i is paired with one of tune frames i to i+Band-1 and costs their difference in pitch, up to its
// limit. Staying on a frame of the tune, or passing one over, costs bend. The query has 1 to 255 frames.
func Warp(query []Frame, tune []uint8, bend uint8) int {
	tune = tune[:len(query)+Band-1]
	if hasAVX2 {
		return warpAVX2(&query[0], len(query), &tune[0], int(bend))
	}
	return warpPortable(query, tune, int(bend))
}

// MinPlus sets out[i] to the least of in[i+len(costs)-1-d] + costs[d] over every d. There must be a cost.
func MinPlus(out *[Width]float32, in, costs []float32) {
	in = in[:Width+len(costs)-1]
	if hasAVX2 {
		minPlusAVX2(out, &in[len(costs)-1], &costs[0], len(costs))
		return
	}
	minPlusPortable(out, in, costs)
}
