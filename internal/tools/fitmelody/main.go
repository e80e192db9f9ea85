// Fitmelody fits the networks of internal/melody, and measures them on scores that the fit did not see.
//
//	go run ./internal/tools/fitmelody -o internal/melody/weights.bin [-unseen LIST] FOLDER...
//
// It learns from the files that say which part has the melody, by its name or by lyrics that fall on it. Each is used
// as it is, folded into one part, and arranged anew (arrange.go).
// A quarter of the files are held out, and so are those that LIST gives as
// answers to queries. Without -o it measures the weights that are built in.
package main

import (
	"bytes"
	"encoding/binary"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os"

	"melodyfind/internal/melody"
	"melodyfind/internal/support/parallel"
	"melodyfind/internal/tools/learn"
)

func main() {
	log.SetFlags(0)
	output := flag.String("o", "", "write the weights to this `file`")
	unseen := flag.String("unseen", "", "hold out the answers in this `list` of queries")
	flag.Parse()
	examples, err := readExamples(flag.Args(), *unseen)
	if err != nil {
		log.Fatal(err)
	}
	if *output == "" {
		parallel.Each(len(examples), func(i int) {
			if examples[i].heldOut {
				examples[i].reading = melody.Read(examples[i].score)
			}
		})
	} else if err := os.WriteFile(*output, fit(examples), 0o666); err != nil {
		log.Fatal(err)
	}
	report(examples)
}

// samplesInScore keeps a long score from outweighing a short one.
const samplesInScore = 600

func fit(examples []*example) []byte {
	var file bytes.Buffer
	random := rand.New(rand.NewPCG(1, 2))
	parallel.Each(len(examples), func(i int) { examples[i].reading = melody.Prepare(examples[i].score) })
	for look, inputs := range melody.Inputs {
		data := learn.Samples{Inputs: inputs}
		for _, e := range examples {
			if !e.heldOut {
				e.sample(look, &data, random)
			}
		}
		weights := learn.Network(&data, random)
		parallel.Each(len(examples), func(i int) { examples[i].reading.Look(look, weights) })
		binary.Write(&file, binary.LittleEndian, weights) // a buffer cannot fail
		fmt.Printf("look %d: %d notes\n", look+1, len(data.Labels))
	}
	return file.Bytes()
}

func (e *example) sample(look int, into *learn.Samples, random *rand.Rand) {
	share := e.weight * samplesInScore / float32(len(e.labels))
	if look > 0 {
		share *= 2 // most notes are out by now
	}
	e.reading.EachEvidence(look, func(note int, evidence []float32) {
		if label := e.labels[note]; random.Float32() < share*label.weight() {
			into.Values, into.Labels = append(into.Values, evidence...), append(into.Labels, label == inMelody)
		}
	})
}

// report prints the mean note-level figures of the held-out scores, beside those of taking the top of every chord.
func report(examples []*example) {
	type sums struct{ scores, precision, recall, f1, topLine float64 }
	var groups []string
	totals := map[string]*sums{}
	for _, e := range examples {
		if !e.heldOut {
			continue
		}
		if totals[e.group] == nil {
			groups, totals[e.group] = append(groups, e.group), &sums{}
		}
		precision, recall, f1 := e.judge(e.traced())
		_, _, topLine := e.judge(e.topLine())
		t := totals[e.group]
		*t = sums{t.scores + 1, t.precision + precision, t.recall + recall, t.f1 + f1, t.topLine + topLine}
	}
	for _, group := range groups {
		t := totals[group]
		fmt.Printf("%-32s %4.0f unseen scores: precision %.3f  recall %.3f  F1 %.3f  (top line: F1 %.3f)\n",
			group, t.scores, t.precision/t.scores, t.recall/t.scores, t.f1/t.scores, t.topLine/t.scores)
	}
}
