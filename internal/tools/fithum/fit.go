package main

import (
	"cmp"
	"math"
	"slices"

	"melodyfind/internal/search/sung"
	"melodyfind/internal/support/num"
	"melodyfind/internal/tools/learn"
)

// ridge pulls the weights towards 0, as far as a clue tells little.
const ridge = 0.008

// mostInSet is the most queries that one set counts as, so that the largest does not speak for all singers.
const mostInSet = 400

// mislabelled is the chance that a hum is of another song than its label says, or hardly a hum.
const mislabelled = 1e-3

// fit makes the right file's alignments as likely as it can among each query's finalists.
// Then it finds what wrong tunes usually reach with those weights.
func fit(queries []query) (model sung.Model) {
	inSet := map[string]float64{}
	for _, q := range queries {
		inSet[q.Set]++
	}
	questions := make([]learn.Question, len(queries))
	for i, q := range queries {
		candidates := make([]learn.Candidate, len(q.Finalists))
		for f := range candidates {
			candidates[f].Clues = q.Finalists[f].Evidence[:]
		}
		questions[i] = learn.Pick(candidates, q.Right)
		questions[i].Weight = min(mostInSet/inSet[q.Set], 1)
	}
	for clue, weight := range (learn.Linear{Clues: len(model.Weights), Ridge: ridge, Mislabelled: mislabelled, Bounds: bounds}).Fit(questions) {
		model.Weights[clue] = float32(weight)
	}
	fitUsual(&model, queries)
	return model
}

func bounds(clue int) (low, high float64) {
	switch set := float64(sung.SetWeights[clue]); {
	case set != 0:
		return set, set
	case sung.Favours(clue):
		return 0, math.Inf(1)
	}
	return math.Inf(-1), 0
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
		if files := queries[i].rank(&model.Weights); len(files) >= 8 {
			x, y := sung.CountedChanges(queries[i].Changes), files[8-1].odds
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
