package main

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"melodyfind/internal/search/mixed"
)

// example is the passages that were aligned for one recording.
type example struct {
	candidates []mixed.Candidate
	right      []bool
}

func (e example) odds(weights mixed.Clues) (all, right []float64) {
	for i := range e.candidates {
		if all = append(all, float64(e.candidates[i].Odds(weights))); e.right[i] {
			right = append(right, all[i])
		}
	}
	return all, right
}

// fit finds the weights under which the right passages are likeliest among all those of their recordings.
func fit(examples []example) mixed.Clues {
	const (
		mislabelled = 0.003 // the chance that a piece is also in the index under a name that the list lacks
		shrinkage   = 0.3   // on weights times the spread of their clues
	)
	spreads := spreadsOf(examples)
	weightsAt := func(x []float64) (weights mixed.Clues) {
		for i := range weights {
			weights[i] = float32(x[i] / spreads[i])
		}
		return weights
	}
	loss := func(x []float64) float64 {
		sum := shrinkage * floats.Dot(x, x)
		for _, e := range examples {
			if all, right := e.odds(weightsAt(x)); len(right) > 0 {
				sum -= math.Log(math.Exp(floats.LogSumExp(right)-floats.LogSumExp(all)) + mislabelled)
			}
		}
		return sum
	}
	// So few weights are soon found one at a time, in ever smaller steps.
	x := slices.Repeat([]float64{1}, len(spreads))
	for step, least := 0.5, loss(x); step > 0.005; {
		before := least
		for i := range x {
			for _, move := range [...]float64{step, -step} {
				x[i] += move
				if now := loss(x); now < least {
					least = now
				} else {
					x[i] -= move
				}
			}
		}
		if least == before {
			step /= 2
		}
	}
	return weightsAt(x)
}

func spreadsOf(examples []example) (spreads []float64) {
	for clue := range len(mixed.Clues{}) {
		var values []float64
		for _, e := range examples {
			for _, c := range e.candidates {
				values = append(values, float64(c.Clues[clue]))
			}
		}
		spreads = append(spreads, stat.StdDev(values, nil))
	}
	return spreads
}

func top1(examples []example, weights mixed.Clues) (share float64) {
	for _, e := range examples {
		if all, right := e.odds(weights); len(right) > 0 && slices.Max(right) == slices.Max(all) {
			share += 1 / float64(len(examples))
		}
	}
	return share
}
