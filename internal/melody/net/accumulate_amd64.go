//go:build !purego

package net

import "golang.org/x/sys/cpu"

var hasAVX2 = cpu.X86.HasAVX2

//go:noescape
func accumulateAVX2(sum *Row, values *float32, rows *Row, count int, floor float32)

// Accumulate adds each row times its value to sum, in order, and then raises what is below floor.
// There must be a value.
func Accumulate(sum *Row, values []float32, rows []Row, floor float32) {
	if hasAVX2 {
		accumulateAVX2(sum, &values[0], &rows[:len(values)][0], len(values), floor)
		return
	}
	accumulatePortable(sum, values, rows, floor)
}
