//go:build !purego

package net

//go:noescape
func accumulateNEON(sum *Row, values *float32, rows *Row, count int, floor float32)

// Accumulate adds each row times its value to sum, in order, and then raises what is below floor.
// There must be a value.
func Accumulate(sum *Row, values []float32, rows []Row, floor float32) {
	accumulateNEON(sum, &values[0], &rows[:len(values)][0], len(values), floor)
}
