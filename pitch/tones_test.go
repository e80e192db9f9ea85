package pitch

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func costOfCuts(pitches []float32, lengths []int, cost float64) (total float64) {
	for _, length := range lengths {
		var mean float64
		for _, p := range pitches[:length] {
			mean += float64(p) / float64(length)
		}
		for _, p := range pitches[:length] {
			total += (float64(p) - mean) * (float64(p) - mean)
		}
		total, pitches = total+cost, pitches[length:]
	}
	return total
}

func TestBestCutsAgainstEveryWayToCut(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		pitches, cost := make([]float32, 1+random.IntN(10)), 4*random.Float64()
		for i := range pitches {
			pitches[i] = float32(60 + random.IntN(4))
		}
		best := math.Inf(1)
		for cuts := range 1 << (len(pitches) - 1) {
			lengths := []int{1}
			for i := range len(pitches) - 1 {
				if cuts>>i&1 == 1 {
					lengths = append(lengths, 0)
				}
				lengths[len(lengths)-1]++
			}
			best = min(best, costOfCuts(pitches, lengths, cost))
		}
		require.InDelta(t, best, costOfCuts(pitches, bestCuts(pitches, cost, 100), cost), 1e-6)
	}
}

func TestNotesOfATrack(t *testing.T) {
	held := func(pitch float32, frames int) []float32 { return slices.Repeat([]float32{pitch}, frames) }
	wavering := held(64.45, 120) // longer than one tone may be
	for i := range wavering {
		wavering[i] += float32(0.4 * math.Sin(float64(i)))
	}
	// Nearly a quarter-tone sharp, with a scoop into the second note, a click, and a repeat after a breath.
	track := Track{Step: 0.032, Pitch: slices.Concat(held(0, 10), held(60.55, 10), held(0, 2), held(59, 2), held(62.4, 12),
		held(0, 3), held(80, 1), held(0, 3), held(62.5, 10), wavering)}
	var pitches []uint8
	for _, note := range track.Notes() {
		pitches = append(pitches, note.Pitch)
	}
	assert.Equal(t, []uint8{60, 62, 62, 64}, pitches)
	assert.InDelta(t, 0.32, track.Notes()[0].Start, 1e-9)
	assert.Empty(t, Track{Step: 0.032, Pitch: held(0, 50)}.Notes())
}
