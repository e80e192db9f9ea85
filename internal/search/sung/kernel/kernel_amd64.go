//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

var hasAVX2 = cpu.X86.HasAVX2

//go:noescape
func warpAVX2(query *Frame, frames int, tune *uint8, bend int) int

//go:noescape
func minPlusAVX2(out *[Width]float32, in, costs *float32, count int)
