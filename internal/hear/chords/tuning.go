package chords

import (
	"math"
	"math/cmplx"
)

// phaseOf lays a frame's partials on a circle that goes round once a semitone, and returns their sum and their
// total amplitude. The sum points to the tuning, and is as long as the total if all agree on it.
func phaseOf(partials []partial) (sum complex128, total float64) {
	const lowestExact = 55 // the pitch of a lower partial is not measured finely enough
	for _, p := range partials {
		if p.pitch > lowestExact {
			sum += cmplx.Rect(float64(p.amplitude), 2*math.Pi*float64(p.pitch))
			total += float64(p.amplitude)
		}
	}
	return sum, total
}

// tuningOf returns how far the partials lie, on the whole, from the keys at A 440, and how well each frame agrees.
func tuningOf(frames [][]partial) (tuning float64, inTune []float32) {
	phases := make([]complex128, len(frames))
	var all complex128
	for i, partials := range frames {
		if sum, total := phaseOf(partials); total > 0 {
			phases[i] = sum / complex(total, 0)
			// By the root of its loudness, so that talk beside the microphone does not outvote the playing.
			all += phases[i] * complex(math.Sqrt(total), 0)
		}
	}
	angle := cmplx.Phase(all)
	back := cmplx.Rect(1, -angle)
	inTune = make([]float32, len(frames))
	for i, phase := range phases {
		inTune[i] = float32(real(phase * back))
	}
	return angle / (2 * math.Pi), inTune
}
