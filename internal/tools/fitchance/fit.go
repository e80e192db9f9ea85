package main

import (
	"math"
	"slices"

	"melodyfind/internal/search"
	"melodyfind/internal/tools/learn"
)

// realAbsentShare is what every chance supposes.
const realAbsentShare = 0.1

func fit(trials []trial) (weights search.ChanceClues) {
	var questions []learn.Question
	for _, t := range trials {
		// As if a filter had hidden all but the first piece.
		alone := trial{notes: t.notes, absent: t.absent, judge: t.judge}
		for i, m := range t.matches {
			if m.Piece == 0 {
				alone.matches, alone.right = append(alone.matches, m), append(alone.right, t.right[i])
			}
		}
		questions = append(questions, t.question(1), alone.question(0.25))
	}
	each := weights.Each()
	rising := []*float32{&weights.Piece.Odds, &weights.Piece.Score, &weights.Piece.Told, &weights.Piece.Prominence, &weights.Blind.LogNotes}
	// A wrong label, or the same song under another name, must not make the model timid.
	model := learn.Linear{Clues: len(each), Ridge: 0.01, Mislabelled: 0.002, Bounds: func(clue int) (low, high float64) {
		if each[clue] == &weights.Versions {
			return 0, 1 // at most, each version counts as a piece of its own would
		} else if slices.Contains(rising, each[clue]) {
			return 0, math.Inf(1)
		}
		return math.Inf(-1), math.Inf(1)
	}}
	for clue, weight := range model.Fit(questions) {
		*each[clue] = float32(math.Round(weight*1000) / 1000)
	}
	return weights
}

func (t trial) question(weight float64) learn.Question {
	choices, more := t.judge.Choices(t.matches, t.notes, false)
	candidates, right := make([]learn.Candidate, len(choices)), make([]bool, len(choices))
	for i := range choices {
		for _, clue := range choices[i].Each() {
			candidates[i].Clues = append(candidates[i].Clues, *clue)
		}
	}
	for i, m := range t.matches {
		choice := max(m.Piece-more, 0)
		right[choice] = right[choice] || t.right[i]
	}
	right[len(right)-1] = !slices.Contains(right, true)
	q := learn.Pick(candidates, right)
	if q.Weight = weight; t.absent {
		q.Weight *= realAbsentShare / absentShare * (1 - absentShare) / (1 - realAbsentShare)
	}
	return q
}
