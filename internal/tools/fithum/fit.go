package main

import (
	"math"
	"math/rand/v2"
	"slices"

	"melodyfind/internal/melody/net"
	"melodyfind/internal/search/sung"
	"melodyfind/internal/tools/learn"
)

// fitCuts learns from the alignments that are right and came at least third, and so are with the right passage.
func fitCuts(queries []query) net.Net {
	samples := learn.Samples{Inputs: sung.FrameClues}
	for _, q := range queries {
		if at := slices.Index(q.right, true); at >= 0 && at < 3 {
			for clues, changes := range q.finalists[at].Frames {
				samples.Values, samples.Labels = append(samples.Values, clues...), append(samples.Labels, changes)
			}
		}
	}
	return learn.Network(&samples, rand.New(rand.NewPCG(1, 2)))
}

// fitRanking makes the right file as likely as it can among each query's finalists and none, whose odds are 0.
func fitRanking(queries []query) (notes net.Net, passage []net.Row) {
	const epochs, batch, decay, passageRate, placesInScore = 6, 16, 0.3, 0.03, -0.5
	random, steps := rand.New(rand.NewPCG(1, 2)), epochs*len(queries)/batch+1
	descent, adam, passageSlopes := learn.NewDescent(int(sung.NoteClues), steps, random), learn.Adam{Steps: steps, Rate: passageRate}, make([]net.Row, 1)
	descent.Decay = decay
	clear(descent.Net.Layers().Output[:])
	model, seen := sung.Model{Notes: descent.Net, Passage: make([]net.Row, 1)}, 0
	for range epochs {
		for _, i := range random.Perm(len(queries)) {
			for f, slope := range queries[i].slopes(&model) {
				evidence := &queries[i].finalists[f].Evidence
				for note := range evidence.Notes {
					descent.Learn(evidence.Notes[note][:], func(float32) float32 { return slope })
				}
				for clue, value := range evidence.Passage {
					passageSlopes[0][clue] += slope * value
				}
			}
			if seen++; seen%batch == 0 {
				descent.Step()
				adam.Step(model.Passage, passageSlopes)
				for clue, weight := range model.Passage[0] {
					if (weight < 0) != (sung.Clue(clue) >= sung.FirstAgainst) {
						model.Passage[0][clue] = 0
					}
				}
				model.Passage[0][sung.PlacesInScore] = placesInScore
			}
		}
	}
	return model.Notes, model.Passage
}

// slopes yields the finalists whose odds matter to the loss, and by how much. A query counts a second time
// as if its song were absent, which gives the odds a level that all hums share.
func (q *query) slopes(model *sung.Model) func(yield func(finalist int, slope float32) bool) {
	// Some hums are of another song than their label says, or hardly a hum. They must not pull the weights their way.
	const mislabelled, absentWeight, negligible, mostOdds = 0.003, 0.2, 0.002, 200
	shares, right, wrong := make([]float64, len(q.finalists)), 0.0, 1.0
	for f := range shares {
		if shares[f] = math.Exp(min(float64(model.Odds(&q.finalists[f].Evidence)), mostOdds)); q.right[f] {
			right += shares[f]
		} else {
			wrong += shares[f]
		}
	}
	trust := func(chance float64) float64 { return chance / (chance + mislabelled) }
	return func(yield func(int, float32) bool) {
		for f, share := range shares {
			present := trust(right / (right + wrong))
			slope := present*share/(right+wrong) + absentWeight*trust(1/wrong)*share/wrong
			if q.right[f] {
				slope = present * (share/(right+wrong) - share/right)
			}
			if math.Abs(slope) > negligible && !yield(f, float32(slope)) {
				return
			}
		}
	}
}
