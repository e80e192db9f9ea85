// Package kernel holds the inner loops of alignment, in AVX2, in NEON and in portable Go, all with the same results.
// The build tag purego selects the portable ones.
package kernel

import (
	"math"
	"slices"
)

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

// A word holds four lanes of 15 bits. The bit above each absorbs a borrow, and so shows the sign of a difference.
const (
	eachLane = 0x0001_0001_0001_0001
	signs    = eachLane << 15
	words    = Band / 4
)

// positivePart takes differences that have signs added, and returns them with the negative ones made 0.
func positivePart(biased uint64) uint64 {
	positive := biased & signs
	return biased & (positive - positive>>15)
}

// warpPortable finds the path that saves most on the sum of the limits, as then a lane out of reach is simply 0.
// Word k holds lanes k, k+8, k+16 and k+24, so that the neighbours of its lanes are the words on either side.
func warpPortable(query []Frame, tune []uint8, bend int) int {
	var pitches [maxFrames + words]uint64
	for i := range len(query) + words - 1 {
		pitches[i] = uint64(tune[i]) | uint64(tune[i+words])<<16 | uint64(tune[i+2*words])<<32 | uint64(tune[i+3*words])<<48
	}
	var saved [words + 1]uint64
	limits, lessBend := 0, signs-uint64(bend)*eachLane
	for i, frame := range query {
		limits += int(frame.Limit)
		limit, lessPitch := uint64(frame.Limit)*eachLane, signs-uint64(frame.Pitch)*eachLane
		below, own := saved[words-1]<<16, saved[0]
		saved[words] = own >> 16
		for k, pitch := range (*[words]uint64)(pitches[i:]) {
			above, difference := saved[k+1], pitch+lessPitch
			beside := below + positivePart(above+signs-below)
			saved[k] = own + positivePart(beside+lessBend-own) + positivePart(limit+difference-2*positivePart(difference))
			below, own = own, above
		}
	}
	var most uint16
	for _, word := range saved[:words] {
		most = max(most, uint16(word), uint16(word>>16), uint16(word>>32), uint16(word>>48))
	}
	return limits - int(most)
}

// minPlusPortable starts each result from the place that was best for the one before. Few sums then beat it,
// and the branches of the scan are well predicted.
func minPlusPortable(out *[Width]float32, in, costs []float32) {
	var room [128]float32
	reversed := append(room[:0], costs...)
	slices.Reverse(reversed)
	at := 0
	for i := range out {
		values := in[i:][:len(reversed)]
		least := values[at] + reversed[at]
		if at > 0 && values[at-1]+reversed[at-1] < least {
			at--
			least = values[at] + reversed[at]
		}
		k := 0
		for ; k+4 <= len(reversed); k += 4 {
			v, c := (*[4]float32)(values[k:k+4]), (*[4]float32)(reversed[k:k+4])
			if v[0]+c[0] < least || v[1]+c[1] < least || v[2]+c[2] < least || v[3]+c[3] < least {
				for j := range v {
					if sum := v[j] + c[j]; sum < least {
						least, at = sum, k+j
					}
				}
			}
		}
		for ; k < len(reversed); k++ {
			if sum := values[k] + reversed[k]; sum < least {
				least, at = sum, k
			}
		}
		out[i] = min(least, math.MaxFloat32)
	}
}
