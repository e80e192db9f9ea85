package main

import (
	"math"
	"slices"

	"melodyfind/internal/search/mixed"
	"melodyfind/internal/support/num"
	"melodyfind/internal/tools/learn"
)

// example is the passages that were aligned for one recording.
type example struct {
	candidates []mixed.Candidate
	right      []bool
}

// fit finds the weights under which the right passages are likeliest among all those of their recordings.
func fit(examples []example) (weights mixed.Clues) {
	const (
		mislabelled = 0.003 // the chance that a piece is also in the index under a name that the list lacks
		ridge       = 0.6   // on weights times the spread of their clues
	)
	spreads, questions := spreadsOf(examples), make([]learn.Question, len(examples))
	for i, e := range examples {
		var candidates []learn.Candidate
		for _, c := range e.candidates {
			for clue := range c.Clues {
				c.Clues[clue] /= spreads[clue]
			}
			candidates = append(candidates, learn.Candidate{Clues: c.Clues[:], Prior: float64(c.Prior)})
		}
		questions[i] = learn.Pick(candidates, e.right)
	}
	for clue, weight := range (learn.Linear{Clues: len(weights), Ridge: ridge, Mislabelled: mislabelled}).Fit(questions) {
		weights[clue] = float32(weight) / spreads[clue]
	}
	return weights
}

func spreadsOf(examples []example) (spreads mixed.Clues) {
	for clue := range spreads {
		var values num.Moments
		for _, e := range examples {
			for _, c := range e.candidates {
				values.Add(1, c.Clues[clue])
			}
		}
		spreads[clue] = float32(math.Sqrt(float64(values.Variance())))
	}
	return spreads
}

func top1(examples []example, weights mixed.Clues) (share float64) {
	for _, e := range examples {
		odds := make([]float32, len(e.candidates))
		for i := range odds {
			odds[i] = e.candidates[i].Odds(weights)
		}
		if len(odds) > 0 && e.right[slices.Index(odds, slices.Max(odds))] {
			share += 1 / float64(len(examples))
		}
	}
	return share
}
