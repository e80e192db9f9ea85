package learn

import (
	"math"
	"slices"
)

// Question is a choice among candidates. Each is drawn in proportion to the exponential of its log odds.
type Question struct {
	Candidates []Candidate
	Answers    [][]Merit // each counts as a question of its own
	Weight     float64
}

// Candidate has for its log odds the prior plus the weighted clues. Nil clues are all zero.
type Candidate struct {
	Clues []float32
	Prior float64
}

// Merit is how far a candidate is an answer, up to 1.
type Merit struct {
	Candidate int
	Worth     float64
}

// Pick asks for any right candidate. A fit to such questions is softmax ranking.
func Pick(candidates []Candidate, right []bool) Question {
	var answer []Merit
	for i := range candidates {
		if right[i] {
			answer = append(answer, Merit{i, 1})
		}
	}
	return Question{candidates, [][]Merit{answer}, 1}
}

// YesNo asks whether clues speak for something. A fit to such questions is logistic regression,
// and has a bias if one clue is always 1.
func YesNo(clues []float32, yes bool) Question {
	return Pick([]Candidate{{Clues: clues}, {}}, []bool{yes, !yes})
}

// chances returns how likely each candidate is to be drawn, in the room of a slice.
func (q *Question) chances(weights, room []float64) []float64 {
	chances := room[:0]
	for _, c := range q.Candidates {
		odds := c.Prior
		for i, clue := range c.Clues {
			odds += weights[i] * float64(clue)
		}
		chances = append(chances, odds)
	}
	best, total := slices.Max(chances), 0.0
	for i := range chances {
		chances[i] = math.Exp(chances[i] - best)
		total += chances[i]
	}
	for i := range chances {
		chances[i] /= total
	}
	return chances
}
