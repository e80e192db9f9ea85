package main

import (
	"context"
	"math"

	"melodyfind/internal/motif"
	"melodyfind/internal/tools/learn"
)

// question asks which of the proposals for a piece stands for each pattern that is marked in it.
func (p piece) question(ctx context.Context) (learn.Question, error) {
	// Most proposals are like no pattern, and a sample of those will do.
	const sampled, leastWorth = 8, 0.01
	q, seen := learn.Question{Weight: p.weight, Answers: make([][]learn.Merit, len(p.patterns))}, 0
	err := motif.Proposals(ctx, p.score, minNotes, func(traits motif.Traits, spans [][2]float64) {
		found, c := make(pattern, len(spans)), learn.Candidate{Prior: math.Log(sampled)}
		for i, span := range spans {
			found[i] = p.onsetsIn(span[0], span[1])
		}
		for i, marked := range p.patterns {
			established, complete := compare(marked, found)
			if worth := math.Pow(established, 4) * complete * complete; worth > leastWorth {
				q.Answers[i], c.Prior = append(q.Answers[i], learn.Merit{Candidate: len(q.Candidates), Worth: worth}), 0
			}
		}
		if seen++; c.Prior == 0 || seen%sampled == 0 {
			for _, trait := range traits {
				c.Clues = append(c.Clues, float32(trait))
			}
			q.Candidates = append(q.Candidates, c)
		}
	})
	return q, err
}
