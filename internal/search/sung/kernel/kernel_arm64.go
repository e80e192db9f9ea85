//go:build !purego

package kernel

func warp(query []Frame, tune []uint8, bend int) int {
	return warpNEON(&query[0], len(query), &tune[0], bend)
}

func minPlus(out *[Width]float32, in, costs []float32) {
	minPlusNEON(out, &in[len(costs)-1], &costs[0], len(costs))
}

//go:noescape
func warpNEON(query *Frame, frames int, tune *uint8, bend int) int

//go:noescape
func minPlusNEON(out *[Width]float32, in, costs *float32, count int)
