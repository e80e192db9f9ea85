package dsp

import "slices"

// BestPath returns the state in each frame that earns most in all (Viterbi). States are pitches in order, at most 256.
// A path earns the gain of every place that it visits. To change state it pays the entry of the new place, and
// leapCost for each state of the distance.
func BestPath(frames, states int, leapCost float32, at func(frame, state int) (gain, entry float32)) []int {
	totals, from := make([]float32, states), make([]uint8, frames*states)
	for t := range frames {
		// As the cost of a leap is linear, a sweep up and one down find the best way to reach each state.
		moved, source := slices.Clone(totals), from[t*states:][:states]
		for k := range source {
			if source[k] = uint8(k); k > 0 && moved[k-1]-leapCost > moved[k] {
				moved[k], source[k] = moved[k-1]-leapCost, source[k-1]
			}
		}
		for k := states - 2; k >= 0; k-- {
			if moved[k+1]-leapCost > moved[k] {
				moved[k], source[k] = moved[k+1]-leapCost, source[k+1]
			}
		}
		for k, stayed := range totals {
			gain, entry := at(t, k)
			if totals[k] = moved[k] - entry + gain; moved[k]-entry <= stayed {
				totals[k], source[k] = stayed+gain, uint8(k)
			}
		}
	}
	path, k := make([]int, frames), slices.Index(totals, slices.Max(totals))
	for t := frames - 1; t >= 0; t-- {
		path[t], k = k, int(from[t*states+k])
	}
	return path
}
