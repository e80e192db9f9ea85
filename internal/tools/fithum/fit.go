package main

import (
	"cmp"
	"math"
	"slices"

	"melodyfind/internal/search"
	"melodyfind/internal/search/sung"
	"melodyfind/internal/support/num"
)

// ridge pulls the weights towards 0, as far as a clue tells little.
const ridge = 0.008

// mostInSet is the most queries that one set counts as, so that the largest does not speak for all singers.
const mostInSet = 400

// fit is softmax regression: it makes the right file's alignments as likely as it can among each query's finalists.
// Then it finds what wrong tunes usually reach with those weights.
func fit(queries []query) (model sung.Model) {
	const steps, firstRate = 250, 1.0
	var mean, square [len(model.Weights)]float64
	model.Weights = sung.SetWeights
	inSet := map[string]float64{}
	for _, q := range queries {
		inSet[q.Set]++
	}
	for step := range steps {
		var slope [len(model.Weights)]float64
		for i := range queries {
			queries[i].addSlope(&slope, &model.Weights, min(mostInSet/inSet[queries[i].Set], 1))
		}
		for clue, weight := range model.Weights {
			if sung.SetWeights[clue] == 0 {
				s := slope[clue] + ridge*float64(weight)
				mean[clue], square[clue] = 0.8*mean[clue]+0.2*s, 0.9*square[clue]+0.1*s*s
				model.Weights[clue] -= float32(firstRate * (1 - float64(step)/steps) * mean[clue] / math.Sqrt(square[clue]+1e-12))
				if (model.Weights[clue] > 0) != sung.Favours(clue) {
					model.Weights[clue] = 0
				}
			}
		}
	}
	fitUsual(&model, queries)
	return model
}

func (q *query) addSlope(slope *[len(sung.Evidence{})]float64, weights *sung.Evidence, worth float64) {
	// Some hums are of another song than their label says, or hardly a hum. They must not pull the weights their way.
	const hopeless = 1e-3
	if !slices.Contains(q.Right, true) {
		return
	}
	shares, best := make([]float64, len(q.Finalists)), math.Inf(-1)
	for i := range shares {
		shares[i] = float64(q.Finalists[i].Evidence.Odds(weights))
		best = max(best, shares[i])
	}
	var all, right float64
	for i := range shares {
		shares[i] = math.Exp(shares[i] - best)
		if all += shares[i]; q.Right[i] {
			right += shares[i]
		}
	}
	for i, share := range shares {
		pull := share / all * right
		if q.Right[i] {
			pull -= share
		}
		if pull /= right + hopeless*all; math.Abs(pull) > 1e-6 {
			for clue, value := range q.Finalists[i].Evidence {
				slope[clue] += worth * pull * float64(value)
			}
		}
	}
}

// ranked is a file, by its best alignment.
type ranked struct {
	odds  float32
	right bool
}

func (q *query) rank(weights *sung.Evidence) []ranked {
	var files []ranked
	at := map[int]int{}
	for i, f := range q.Finalists {
		odds := f.Evidence.Odds(weights)
		if known, ok := at[f.File]; ok {
			files[known].odds = max(files[known].odds, odds)
		} else {
			at[f.File], files = len(files), append(files, ranked{odds, q.Right[i]})
		}
	}
	slices.SortStableFunc(files, func(a, b ranked) int { return cmp.Compare(b.odds, a.odds) })
	return files
}

// fitUsual draws a straight line through the odds at the rank of chance, against the changes of pitch in a hum.
func fitUsual(model *sung.Model, queries []query) {
	var changes, odds, products num.Moments
	for i := range queries {
		if files := queries[i].rank(&model.Weights); len(files) >= search.ChanceRank {
			x, y := sung.CountedChanges(queries[i].Changes), files[search.ChanceRank-1].odds
			changes.Add(1, x)
			odds.Add(1, y)
			products.Add(1, x*y)
		}
	}
	if changes.Weight > 0 {
		model.EachChange = (products.Mean() - changes.Mean()*odds.Mean()) / (changes.Variance() + 1e-3)
		model.Usual = odds.Mean() - model.EachChange*changes.Mean()
	}
}
