//go:build (!amd64 && !arm64) || purego

package net

// Accumulate adds each row times its value to sum, in order, and then raises what is below floor.
// There must be a value.
func Accumulate(sum *Row, values []float32, rows []Row, floor float32) {
	accumulatePortable(sum, values, rows, floor)
}
