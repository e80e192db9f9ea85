// Fithum fits the networks that cut a hum into notes and rank its alignments. BenchmarkUnseen measures the ranking.
//
//	go run ./internal/tools/fithum [-cuts] LIST=INDEX...
//
// Each LIST is one that `melodyfind eval` takes, and excerpts of its hums are sought in its INDEX. Both fits learn from
// what the old weights find, and the ranking reads the cuts, so fit it after them. Then run fitchance.
package main

import (
	"context"
	"encoding/binary"
	"errors"
	"flag"
	"math"
	"math/rand/v2"
	"os"
	"slices"

	"melodyfind/corpus"
	"melodyfind/internal/melody/net"
	"melodyfind/internal/search/sung"
	"melodyfind/internal/support/parallel"
	"melodyfind/internal/tools/labelled"
	"melodyfind/internal/tools/learn"
)

// query is an excerpt of a hum, and what a search for it weighed.
type query struct {
	set, path, song string
	finalists       []sung.Finalist
	right           []bool // for each finalist
}

func main() {
	output := flag.String("o", "internal/search/sung/weights.bin", "write the weights to this `file`")
	cuts := flag.Bool("cuts", false, "fit the cuts, and not the ranking")
	flag.Parse()
	queries, err := searchAll()
	learn.Check(err)
	model := *sung.Fitted()
	if *cuts {
		model.Changes = fitCuts(queries)
	} else {
		model.Notes, model.Passage = fitRanking(queries)
	}
	weights, _ := binary.Append(nil, binary.LittleEndian, model.Rows()) // rows have a fixed size
	learn.Check(os.WriteFile(*output, weights, 0o666))
}

func searchAll() (queries []query, err error) {
	if flag.NArg() == 0 {
		return nil, errors.New("give LIST=INDEX for each set of hums")
	}
	for _, operand := range flag.Args() {
		set, err := labelled.Open(operand)
		if err != nil {
			return nil, err
		}
		queries = append(queries, searchSet(set)...)
		set.Catalog.Close()
	}
	return queries, nil
}

func searchSet(set *labelled.Set) []query {
	const excerpts, mostHums = 4, 300 // so that the largest list does not speak for all singers
	queries := make([]query, excerpts*min(len(set.Queries), mostHums))
	parallel.Each(len(queries), func(i int) {
		hum, q := set.Queries[i*len(set.Queries)/len(queries)], &queries[i]
		q.set, q.path, q.song = set.Name, hum.Path, hum.Song
		// A query that is refused has no finalists, and counts as a miss.
		heard, err := corpus.ReadQuery(context.Background(), hum.Path)
		if err != nil || len(heard.Track().Pitch) == 0 {
			return
		}
		track := heard.Track()
		from, to := labelled.Excerpt(track.Step*float64(len(track.Pitch)), rand.New(rand.NewPCG(uint64(i), uint64(len(queries)))))
		first, end := int(from/track.Step), min(int(to/track.Step), len(track.Pitch))
		if track.Pitch = track.Pitch[first:end]; track.Level != nil {
			track.Level = track.Level[first:end]
		}
		q.finalists, _ = sung.Finalists(context.Background(), set.Catalog, track)
		for _, f := range q.finalists {
			q.right = append(q.right, slices.Contains(hum.Right, f.File))
		}
	})
	return queries
}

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
			queries[i].eachSlope(&model, func(f int, slope float32) {
				evidence := &queries[i].finalists[f].Evidence
				for note := range evidence.Notes {
					descent.Learn(evidence.Notes[note][:], func(float32) float32 { return slope })
				}
				for clue, value := range evidence.Passage {
					passageSlopes[0][clue] += slope * value
				}
			})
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

// eachSlope visits the finalists whose odds matter to the loss, and by how much. A query counts a second time
// as if its song were absent, which gives the odds a level that all hums share.
func (q *query) eachSlope(model *sung.Model, visit func(finalist int, slope float32)) {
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
	for f, share := range shares {
		present := trust(right / (right + wrong))
		slope := present*share/(right+wrong) + absentWeight*trust(1/wrong)*share/wrong
		if q.right[f] {
			slope = present * (share/(right+wrong) - share/right)
		}
		if math.Abs(slope) > negligible {
			visit(f, float32(slope))
		}
	}
}
