package search

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestCheapestFirstSorts(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for length := range 40 {
		var costs, got []float32
		for range length {
			costs = append(costs, float32(random.IntN(20))/4)
		}
		for cost := range CheapestFirst(costs, func(cost *float32) float32 { return *cost }) {
			got = append(got, *cost)
		}
		require.Equal(t, slices.Sorted(slices.Values(costs)), got)
	}
}
