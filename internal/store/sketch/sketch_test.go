package sketch

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func stepsOf(pace float64, intervals ...float64) (steps []Step) {
	for i, interval := range intervals {
		steps = append(steps, Step{IntervalCode(interval), TimeCode(pace * float64(1+i%2))})
	}
	return steps
}

func TestDistanceGrowsWithDifference(t *testing.T) {
	probe := NewProbe(stepsOf(0.3, 2, 2, -4, 7, -2, -1), 0, Limits{Interval: 10, Time: 8, Position: 6})
	distanceTo := func(steps []Step, position int) int {
		sketch := Of(steps, position)
		return probe.distance(&sketch)
	}
	assert.Zero(t, distanceTo(stepsOf(0.3, 2, 2, -4, 7, -2, -1), 0))
	assert.Equal(t, 6, distanceTo(stepsOf(0.3, 2, 2, -4, 7, -2, -1), 500), "later in its line")
	assert.Equal(t, 10, distanceTo(stepsOf(0.3, 2, 2, -4, 7, -2, 12), 0), "one wrong interval, however wrong")
	assert.Less(t, distanceTo(stepsOf(0.45, 2, 2, -4, 7, -2, -1), 0), 6, "slower")
	assert.Greater(t, distanceTo(stepsOf(0.3, 5, 7, -12, 2, -7, -5), 0), 50, "the same contour")
}

func TestNextAgreesWithThePortableVersion(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		probe := &Probe{}
		for lane := range lanes {
			probe.values[lane], probe.limits[lane] = uint8(random.Uint32()), uint8(random.IntN(200))
		}
		seeds := make([]Seed, random.IntN(40))
		for i := range seeds {
			seeds[i].Slot = random.Uint32()
			for lane := range lanes {
				seeds[i].Sketch[lane] = uint8(random.Uint32())
			}
		}
		below := random.IntN(800)
		wantIndex, wantDistance := probe.nextPortable(seeds, below)
		index, distance := probe.Next(seeds, below)
		require.Equal(t, [2]int{wantIndex, wantDistance}, [2]int{index, distance})
	}
}

// BenchmarkNext scans seeds of which none is near enough, beside the portable version.
func BenchmarkNext(b *testing.B) {
	seeds, probe := make([]Seed, 1000), NewProbe(stepsOf(0.3, 2, 2, -4, 7), 0, Limits{Interval: 10, Time: 8})
	b.Run("portable", func(b *testing.B) {
		for b.Loop() {
			probe.nextPortable(seeds, 1)
		}
	})
	b.Run("fastest", func(b *testing.B) {
		for b.Loop() {
			probe.Next(seeds, 1)
		}
	})
}
