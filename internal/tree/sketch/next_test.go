package sketch

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestNextAgreesWithDistance(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		probe, most := &Probe{}, 1+random.IntN(50)
		for lane := range lanes {
			for level := range levels {
				probe.costs[lane][level] = uint8(random.IntN(most))
			}
		}
		probe.costs[random.IntN(lanes)][random.IntN(levels)] = MaxDistance
		blocks, below := make([]Block, random.IntN(5)), uint8(min(random.IntN(8*most), MaxDistance))
		wantBlock, want := len(blocks), map[int]uint8{}
		for i := range len(blocks) * BlockSeeds {
			s := Sketch(random.Uint64())
			blocks[i/BlockSeeds].Set(i%BlockSeeds, s)
			if probe.Distance(s) < below && i/BlockSeeds <= wantBlock {
				wantBlock, want[i%BlockSeeds] = i/BlockSeeds, probe.Distance(s)
			}
		}
		for _, next := range []func([]Block, uint8, *[BlockSeeds]uint8) (int, uint32){probe.Next, probe.nextPortable} {
			var distances [BlockSeeds]uint8
			block, near := next(blocks, below, &distances)
			got := map[int]uint8{}
			for seed, distance := range distances {
				if near>>seed&1 == 1 {
					got[seed] = distance
				}
			}
			require.Equal(t, wantBlock, block)
			require.Equal(t, want, got)
		}
	}
}

// BenchmarkNext scans seeds of which none is near enough, beside the portable version.
func BenchmarkNext(b *testing.B) {
	blocks, probe := make([]Block, 32), NewProbe(stepsOf(0.3, 2, 2, -4, 7), 0, Limits{Interval: 10, Time: 8})
	var distances [BlockSeeds]uint8
	b.Run("portable", func(b *testing.B) {
		for b.Loop() {
			probe.nextPortable(blocks, 1, &distances)
		}
	})
	b.Run("fastest", func(b *testing.B) {
		for b.Loop() {
			probe.Next(blocks, 1, &distances)
		}
	})
}
