//go:build (amd64 || arm64) && !purego

package kernel

import (
	"runtime"

	"golang.org/x/sys/cpu"
)

var hasVectors = cpu.X86.HasAVX2 || runtime.GOARCH == "arm64" // which always has NEON

func warp(query []Frame, tune []uint8, bend int) int {
	if !hasVectors {
		return warpPortable(query, tune, bend)
	}
	return warpVector(&query[0], len(query), &tune[0], bend)
}

func minPlus(out *[Width]float32, in, costs []float32) {
	if !hasVectors {
		minPlusPortable(out, in, costs)
		return
	}
	minPlusVector(out, &in[len(costs)-1], &costs[0], len(costs))
}

//go:noescape
func warpVector(query *Frame, frames int, tune *uint8, bend int) int

//go:noescape
func minPlusVector(out *[Width]float32, in, costs *float32, count int)
