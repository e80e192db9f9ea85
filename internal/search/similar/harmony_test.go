package similar

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func randomHarmony(random *rand.Rand, steps int) *harmony {
	sounding, h := make([][12]float32, steps), &harmony{}
	for i := range sounding {
		root := random.IntN(5) * 7
		sounding[i][root%12], sounding[i][(root+4)%12], sounding[i][(root+7)%12], sounding[i][random.IntN(12)] = 3, 2, 2, random.Float32()
		h.times = append(h.times, uint32(i))
	}
	h.chords, h.times = chordsOf(sounding), append(h.times, uint32(steps))
	h.markNovelty()
	return h
}

// naiveChords fills the whole table in floating point, from one pair of steps or from any.
func naiveChords(a, b []chord, shift int, anyStart bool) (best, last float64) {
	table := map[[2]int]float64{}
	for i, x := range a {
		for j, y := range b {
			fit := 0.0
			for class := range 12 {
				fit += float64(x.classes[class]) * float64(y.classes[(class+shift)%12]) / unit / unit
			}
			from := -1e9
			if anyStart || i+j == 0 {
				from = 0
			}
			for step, cost := range map[[2]int]float64{{1, 1}: 0, {1, 2}: unevenChords, {2, 1}: unevenChords} {
				if earlier, ok := table[[2]int{i - step[0], j - step[1]}]; ok {
					from = max(from, earlier-cost)
				}
			}
			last = from + (fit-chordsByChance)*float64(x.novelty+y.novelty)/2/unit
			table[[2]int{i, j}], best = last, max(best, last)
		}
	}
	return best, last
}

func TestChordsAlignAsInTheWholeTable(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		a, b, shift := randomHarmony(random, 1+random.IntN(25)), randomHarmony(random, 1+random.IntN(25)), random.IntN(3)*5
		got := alignChords(a, b, uint8(shift))
		best, _ := naiveChords(a.chords, b.chords, shift, true)
		require.InDelta(t, best, got.gain, 0.01)
		if _, between := naiveChords(a.chords[got.a.from:got.a.to], b.chords[got.b.from:got.b.to], shift, false); best > 0.01 {
			require.InDelta(t, best, between, 0.01, "the steps that are given")
		}
	}
}
