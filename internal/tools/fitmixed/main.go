// Fitmixed fits mixed.Weights to lists of recordings, such as renderset makes.
//
//	go run ./internal/tools/fitmixed internal/search/mixed/weights.go LIST=INDEX...
package main

import (
	"context"
	"fmt"
	"log"
	"os"

	"melodyfind/internal/hear"
	"melodyfind/internal/search/mixed"
	"melodyfind/internal/testkit/band"
	"melodyfind/internal/tools/labelled"
	"melodyfind/internal/tools/learn"
)

func main() {
	const ridge = 0.02
	const mislabelled = 0.003 // the chance that a piece is also in the index under a name that the list lacks
	if len(os.Args) < 3 {
		log.Fatal("usage: fitmixed FILE.go LIST=INDEX...")
	}
	var questions []learn.Question
	for _, operand := range os.Args[2:] {
		set, err := labelled.Open(operand)
		learn.Check(err)
		for _, q := range set.Queries {
			question, err := ask(context.Background(), set, q)
			if err != nil {
				log.Fatalf("%s: %v", q.Path, err)
			}
			questions = append(questions, question)
		}
	}
	text := "// Weights turns clues into log odds.\nvar Weights = Clues{"
	for _, weight := range (learn.Linear{Clues: len(mixed.Weights), Ridge: ridge, Mislabelled: mislabelled}).Fit(questions) {
		text += fmt.Sprintf("%.2f, ", weight)
	}
	learn.Check(learn.WriteGo(os.Args[1], "fitmixed", "mixed", text+"}"))
}

// ask returns the choice among the passages that are aligned for a recording. One voice has none.
func ask(ctx context.Context, set *labelled.Set, q labelled.Query) (none learn.Question, err error) {
	clip, err := band.Read(q.Path)
	if err != nil {
		return none, err
	}
	recording, err := hear.Listen(ctx, clip)
	if err != nil || recording.Mix == nil {
		return none, err
	}
	found, err := mixed.Survey(ctx, set.Catalog, recording.Mix)
	candidates, right := make([]learn.Candidate, len(found)), make([]bool, len(found))
	for i, c := range found {
		candidates[i], right[i] = learn.Candidate{Clues: c.Clues[:], Prior: float64(c.Prior)}, q.IsRight(c.File)
	}
	return learn.Pick(candidates, right), err
}
