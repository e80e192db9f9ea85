package dsp

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestBestPathBeatsEveryOther(t *testing.T) {
	const frames, states, leapCost = 5, 4, 0.125
	for seed := range uint64(100) {
		random := rand.New(rand.NewPCG(seed, 0))
		var gains, entries [frames][states]float32
		for i := range frames * states {
			gains[i/states][i%states], entries[i/states][i%states] = random.Float32(), random.Float32()/2
		}
		total := func(path []int) (sum float32) {
			for i, k := range path {
				if sum += gains[i][k]; i > 0 && k != path[i-1] {
					sum -= entries[i][k] + leapCost*float32(max(k-path[i-1], path[i-1]-k))
				}
			}
			return sum
		}
		best := total(BestPath(frames, states, leapCost, func(i, k int) (float32, float32) { return gains[i][k], entries[i][k] }))
		for code := range 1 << (2 * frames) {
			require.LessOrEqual(t, total([]int{code & 3, code >> 2 & 3, code >> 4 & 3, code >> 6 & 3, code >> 8}), best+1e-5)
		}
	}
}
