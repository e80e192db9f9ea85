package search

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"melodyfind/internal/testkit/testcatalog"
	"melodyfind/internal/testkit/testtunes"
)

func runsOf(pitches []uint8) (runs [][4]uint8) {
	changes := slices.Compact(slices.Clone(pitches))
	for i := 0; i+4 < len(changes); i++ {
		runs = append(runs, [4]uint8{changes[i+1] - changes[i], changes[i+2] - changes[i+1], changes[i+3] - changes[i+2], changes[i+4] - changes[i+3]})
	}
	return runs
}

func TestReturnsAreThoseOfAPlainCount(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for seed := range 30 {
		melody := Melody{Notes: testtunes.Map(testtunes.Random(seed, 200), func(int) int { return 60 + random.IntN(3) })}
		from, to := 5*seed, 5*seed+2+seed%14
		counts, logs, own := map[[4]uint8]float64{}, 0.0, map[[4]uint8]bool{}
		for _, run := range runsOf(melody.pitches()) {
			counts[run]++
		}
		for _, run := range runsOf(melody.pitches()[from:to]) {
			own[run] = true
		}
		for run := range own {
			logs += math.Log(counts[run]) / float64(len(own))
		}
		line := testcatalog.Of(t, melody.Notes).NewReader()
		line.MoveTo(0)
		require.InDelta(t, math.Exp(logs)-1, Returns(line, from, to), 1e-4)
	}
}
