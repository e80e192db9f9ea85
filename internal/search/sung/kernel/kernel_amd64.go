//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

func warp(query []Frame, tune []uint8, bend int) int {
	if !cpu.X86.HasAVX2 {
		return warpPortable(query, tune, bend)
	}
	return warpAVX2(&query[0], len(query), &tune[0], bend)
}

func minPlus(out *[Width]float32, in, costs []float32) {
	if !cpu.X86.HasAVX2 {
		minPlusPortable(out, in, costs)
		return
	}
	minPlusAVX2(out, &in[len(costs)-1], &costs[0], len(costs))
}

//go:noescape
func warpAVX2(query *Frame, frames int, tune *uint8, bend int) int

//go:noescape
func minPlusAVX2(out *[Width]float32, in, costs *float32, count int)
