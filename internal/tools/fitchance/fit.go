package main

import (
	"fmt"
	"io"
	"maps"
	"math"
	"slices"

	"melodyfind/internal/search"
	"melodyfind/internal/support/num"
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

// tally counts the first matches of the trials that had their song, and of those that did not.
type tally struct {
	right, rightIfStrong, rightIfWeak, strong, strongIfAbsent num.Moments
	excess                                                    [5]float64 // of chance over truth, in each fifth of chance
}

// report judges each trial with weights that were fitted without its song.
func report(w io.Writer, kind string, trials []trial) {
	const folds = 3
	tallies := map[string]*tally{}
	for fold := range folds {
		isOut := func(t trial) bool { return learn.Fold(t.song, folds) == fold }
		weights := fit(slices.DeleteFunc(slices.Clone(trials), isOut))
		for _, t := range trials {
			for _, name := range []string{t.set, fmt.Sprintf("~%d files (0 for all)", t.files)} {
				if tallies[name] == nil {
					tallies[name] = &tally{}
				}
				if isOut(t) {
					choices, _ := t.judge.Choices(t.matches, t.notes, false)
					tallies[name].add(t, weights.Chances(choices)[0])
				}
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(tallies)) {
		t, off := tallies[name], 0.0
		for _, excess := range t.excess {
			off += math.Abs(excess) / float64(t.right.Weight)
		}
		fmt.Fprintf(w, "%-6s %-36s %4.0f: first %.3f  strong %.3f  right if strong %.3f  if weak %.3f  chance off %.3f  strong if absent %.3f\n", kind, name,
			t.right.Weight, t.right.Mean(), t.strong.Mean(), t.rightIfStrong.Mean(), t.rightIfWeak.Mean(), off, t.strongIfAbsent.Mean())
	}
}

func (t *tally) add(tried trial, chance float64) {
	confidence := search.ConfidenceOf(chance)
	right, strong := num.OneIf(tried.right[0]), num.OneIf(confidence == search.Strong)
	if tried.absent {
		t.strongIfAbsent.Add(1, strong)
		return
	}
	t.right.Add(1, right)
	t.strong.Add(1, strong)
	t.rightIfStrong.Add(strong, right)
	t.rightIfWeak.Add(num.OneIf(confidence == search.Weak), right)
	t.excess[min(int(chance*float64(len(t.excess))), len(t.excess)-1)] += chance - float64(right)
}
