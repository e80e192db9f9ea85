//go:build !amd64 || purego

package kernel

const hasAVX2 = false

func warpAVX2(*Frame, int, *uint8, int) int { panic("unreachable") }

func minPlusAVX2(*[Width]float32, *float32, *float32, int) { panic("unreachable") }
