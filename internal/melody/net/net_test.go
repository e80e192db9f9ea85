package net

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAccumulateIsAPlainSumOnEveryMachine(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for count := 1; count < 100; count++ {
		values, rows := make([]float32, count), make([]Row, count)
		var start Row
		for i := range rows {
			values[i], start[i%Width] = float32(random.NormFloat64()), float32(random.NormFloat64())
			for unit := range Width {
				rows[i][unit] = float32(random.NormFloat64())
			}
		}
		for _, floor := range []float32{0, -math.MaxFloat32} {
			want, got, portable := start, start, start
			for unit := range Width {
				for i, value := range values {
					want[unit] += float32(value * rows[i][unit])
				}
				want[unit] = max(want[unit], floor)
			}
			Accumulate(&got, values, rows, floor)
			accumulatePortable(&portable, values, rows, floor)
			require.Equal(t, want, got)
			require.Equal(t, want, portable)
		}
	}
}
