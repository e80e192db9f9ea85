// Fitmelody fits the networks of internal/melody. BenchmarkHeldOut measures them on scores that the fit did not see.
//
//	go run ./internal/tools/fitmelody -o internal/melody/weights.bin [-unseen LIST] FOLDER...
//
// It learns from the files that say which part has the melody, by its name or by lyrics that fall on it. Each is used
// as it is, folded into one part, and arranged anew (arrange.go).
// A quarter of the files are held out, and so are those that LIST gives as answers to queries.
package main

import (
	"bytes"
	"encoding/binary"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"slices"

	"melodyfind/internal/melody"
	"melodyfind/internal/support/parallel"
	"melodyfind/internal/tools/learn"
)

func main() {
	log.SetFlags(0)
	output := flag.String("o", "weights.bin", "write the weights to this `file`")
	unseen := flag.String("unseen", "", "hold out the answers in this `list` of queries")
	flag.Parse()
	examples, err := readExamples(flag.Args(), *unseen)
	if err == nil {
		err = os.WriteFile(*output, fit(examples), 0o666)
	}
	if err != nil {
		log.Fatal(err)
	}
}

// samplesInScore keeps a long score from outweighing a short one.
const samplesInScore = 600

func fit(examples []*example) []byte {
	var file bytes.Buffer
	examples = slices.DeleteFunc(examples, func(e *example) bool { return e.heldOut })
	random := rand.New(rand.NewPCG(1, 2))
	parallel.Each(len(examples), func(i int) { examples[i].reading = melody.Prepare(examples[i].score) })
	for look, inputs := range melody.Inputs {
		data := learn.Samples{Inputs: inputs}
		for _, e := range examples {
			e.sample(look, &data, random)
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
