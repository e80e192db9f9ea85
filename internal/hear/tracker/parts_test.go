package tracker

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/support/num"
)

func TestFFTMatchesItsDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var x [fftSize]complex128
	for i := range x {
		x[i] = complex(random.NormFloat64(), random.NormFloat64())
	}
	got := x
	fft(&got)
	for k := range x {
		var want complex128
		for i := range x {
			want += x[i] * cmplx.Rect(1, -2*math.Pi*float64(i*k)/fftSize)
		}
		require.Less(t, cmplx.Abs(got[bitReversed[k]]-want), 1e-9, k)
	}
}

// pathScore is what bestPath maximizes, spelled out. A state is a candidate's index, or -1 for silence.
func pathScore(frames []frame, states []int) (score float64) {
	previous := float32(0)
	for i, state := range append(states, -1) {
		pitch := float32(0)
		if state >= 0 {
			pitch = frames[i].candidates[state].pitch
			score += float64(frames[i].candidates[state].strength) - voicingCost
		}
		if (pitch > 0) != (previous > 0) {
			score -= switchCost
		} else {
			score -= leapCost * max(0, float64(num.Abs(pitch-previous))-freeLeap)
		}
		previous = pitch
	}
	return score
}

func TestBestPathBeatsEveryOther(t *testing.T) {
	const length, choices, paths = 6, 3, 729
	random := rand.New(rand.NewPCG(2, 2))
	for range 100 {
		frames := make([]frame, length)
		for i := range frames {
			for range choices - 1 {
				frames[i].candidates = append(frames[i].candidates, candidate{60 + 8*random.Float32(), random.Float32()})
			}
		}
		best, want := math.Inf(-1), make([]float32, length)
		for path := range paths {
			states, pitches := make([]int, length), make([]float32, length)
			for i := range states {
				if states[i], path = path%choices-1, path/choices; states[i] >= 0 {
					pitches[i] = frames[i].candidates[states[i]].pitch
				}
			}
			if score := pathScore(frames, states); score > best {
				best, want = score, pitches
			}
		}
		assert.Equal(t, want, bestPath(frames, nil))
	}
}
