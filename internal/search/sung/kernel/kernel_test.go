package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// naiveWarp tries every path.
func naiveWarp(query []Frame, tune []uint8, lane, bend int) int {
	if lane < 0 || lane >= Band {
		return math.MaxInt32
	}
	cost := min(int(math.Abs(float64(tune[lane])-float64(query[0].Pitch))), int(query[0].Limit))
	if len(query) == 1 {
		return cost
	}
	return cost + min(naiveWarp(query[1:], tune[1:], lane, bend),
		bend+naiveWarp(query[1:], tune[1:], lane-1, bend), bend+naiveWarp(query[1:], tune[1:], lane+1, bend))
}

func randomWarp(random *rand.Rand, frames int) ([]Frame, []uint8) {
	query, tune := make([]Frame, frames), make([]uint8, frames+Band-1)
	for i := range query {
		query[i] = Frame{Pitch: uint8(random.Uint32()), Limit: uint8(random.IntN(maxLimit + 1))}
	}
	for i := range tune {
		tune[i] = uint8(random.Uint32())
	}
	return query, tune
}

func TestWarp(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		query, tune := randomWarp(random, 1+random.IntN(6))
		bend, want := random.IntN(40), math.MaxInt
		for lane := range Band {
			want = min(want, naiveWarp(query, tune, lane, bend))
		}
		require.Equal(t, want, warpPortable(query, tune, bend))
		require.Equal(t, want, plainWarp(query, tune, bend))
	}
}

// plainWarp fills in the table a cell at a time.
func plainWarp(query []Frame, tune []uint8, bend int) int {
	var row [Band]int
	for i, frame := range query {
		before := row
		for lane := range row {
			difference := int(tune[i+lane]) - int(frame.Pitch)
			row[lane] = min(max(difference, -difference), int(frame.Limit)) +
				min(before[lane], before[max(lane-1, 0)]+bend, before[min(lane+1, Band-1)]+bend)
		}
	}
	return slices.Min(row[:])
}

func TestLongWarps(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	check := func(query []Frame, tune []uint8, bend uint8) {
		want := plainWarp(query, tune, int(bend))
		require.Equal(t, want, warpPortable(query, tune, int(bend)))
		require.Equal(t, want, Warp(query, tune, bend))
	}
	for frames := 1; frames <= maxFrames; frames++ {
		query, tune := randomWarp(random, frames)
		check(query, tune, uint8(random.Uint32()))
		check(query, tune, uint8(random.IntN(8)))
	}
	// The largest and the smallest totals.
	for _, pitch := range []uint8{0, math.MaxUint8} {
		query := slices.Repeat([]Frame{{Pitch: pitch, Limit: maxLimit}}, maxFrames)
		for _, other := range []uint8{0, math.MaxUint8} {
			check(query, slices.Repeat([]uint8{other}, maxFrames+Band-1), 0)
			check(query, slices.Repeat([]uint8{other}, maxFrames+Band-1), math.MaxUint8)
		}
	}
}

func randomFloats(random *rand.Rand, count int) []float32 {
	values := make([]float32, count)
	for i := range values {
		values[i] = float32(random.NormFloat64())
	}
	return values
}

func TestMinPlus(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for count := 1; count < 140; count++ {
		in, costs := randomFloats(random, Width+count-1), randomFloats(random, count)
		var want, portable, fastest [Width]float32
		for i := range want {
			want[i] = math.MaxFloat32
			for d, cost := range costs {
				want[i] = min(want[i], in[i+count-1-d]+cost)
			}
		}
		minPlusPortable(&portable, in, costs)
		MinPlus(&fastest, in, costs)
		require.Equal(t, want, portable)
		require.Equal(t, want, fastest)
	}
}

// BenchmarkKernels runs each kernel beside its portable version.
func BenchmarkKernels(b *testing.B) {
	random := rand.New(rand.NewPCG(5, 6))
	query, tune := randomWarp(random, 84)
	in, costs := randomFloats(random, Width+39), randomFloats(random, 40)
	var out [Width]float32
	for _, kernel := range []struct {
		name string
		run  func()
	}{
		{"warp/portable", func() { warpPortable(query, tune, 2) }},
		{"warp/fastest", func() { Warp(query, tune, 2) }},
		{"min-plus/portable", func() { minPlusPortable(&out, in, costs) }},
		{"min-plus/fastest", func() { MinPlus(&out, in, costs) }},
	} {
		b.Run(kernel.name, func(b *testing.B) {
			for b.Loop() {
				kernel.run()
			}
		})
	}
}
