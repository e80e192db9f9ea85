package main

import (
	"context"
	"fmt"
	"strings"

	"melodyfind/internal/search/similar"
	"melodyfind/internal/tools/learn"
)

// cluesOf says which clues each way weighs.
var cluesOf = [similar.Ways][]similar.Clue{
	similar.ByMelody: {similar.One, similar.Strophes, similar.Strength, similar.Gain},
	similar.ByArrangement: {
		similar.One, similar.RareRuns, similar.ChordGain, similar.ChordNovelty, similar.SameKey, similar.SameTempo, similar.OtherMelodies,
	},
	similar.ByPassage: {similar.One, similar.RunLength},
}

// example is a pair of files, and whether they are one piece.
type example struct {
	similar.Clues
	same bool
}

// examples returns the labelled pairs that the tree proposes, each once: those that are held out, or the others.
func (s *set) examples(ctx context.Context, heldOut bool) (examples []example, err error) {
	const candidates = 20 // of each file
	pairs, err := similar.Sample(ctx, s.Catalog, candidates, func(a, b int) bool { return s.isLabelled(a, b) && heldOut == (s.isHeldOut(a) || s.isHeldOut(b)) })
	seen := map[[2]int]bool{}
	for _, p := range pairs {
		if seen[[2]int{p.A, p.B}] = true; !seen[[2]int{p.B, p.A}] {
			examples = append(examples, example{p.Clues, s.areVersions(p.A, p.B)})
		}
	}
	return examples, err
}

func (s *set) fit(ctx context.Context, output string) error {
	examples, err := s.examples(ctx, false)
	if err != nil {
		return err
	}
	fitWays(examples, similar.ByMelody, similar.ByArrangement)
	fitWays(examples, similar.ByPassage)
	rows := ""
	for _, weights := range similar.Weights {
		rows += "{" + strings.ReplaceAll(strings.Trim(fmt.Sprintf("%.3g", weights), "[]"), " ", ", ") + "},\n"
	}
	return learn.WriteGo(output, "fitsimilar", "similar", "// Weights gives each clue its weight in each way.\nvar Weights = [Ways][ClueCount]float64{\n"+rows+"}")
}

// fitWays sets the weights of some ways. Each pair is a choice between those and being unrelated, and for versions any way is right.
func fitWays(examples []example, ways ...similar.Way) {
	// Unrelated folders do share a few carols, and one title may stand for two pieces.
	const ridge, mislabelled = 0.03, 0.05
	size := 0
	for _, way := range ways {
		size += len(cluesOf[way])
	}
	var questions []learn.Question
	for _, e := range examples {
		candidates, right, first := []learn.Candidate{{}}, []bool{!e.same}, 0
		for _, way := range ways {
			values := make([]float32, size)
			for i, clue := range cluesOf[way] {
				values[first+i] = e.Clues[clue]
			}
			if first += len(cluesOf[way]); e.Allows(way) {
				candidates, right = append(candidates, learn.Candidate{Clues: values}), append(right, e.same)
			}
		}
		if len(candidates) > 1 {
			questions = append(questions, learn.Pick(candidates, right))
		}
	}
	weights := learn.Linear{Clues: size, Ridge: ridge, Mislabelled: mislabelled}.Fit(questions)
	for _, way := range ways {
		similar.Weights[way] = [similar.ClueCount]float64{}
		for _, clue := range cluesOf[way] {
			similar.Weights[way][clue], weights = weights[0], weights[1:]
		}
	}
}
