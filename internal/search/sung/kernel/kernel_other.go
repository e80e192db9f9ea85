//go:build !(amd64 || arm64) || purego

package kernel

func warp(query []Frame, tune []uint8, bend int) int { return warpPortable(query, tune, bend) }

func minPlus(out *[Width]float32, in, costs []float32) { minPlusPortable(out, in, costs) }
