// Fitchance fits the model that gives matches their chance. BenchmarkUnseen measures it.
//
//	go run ./internal/tools/fitchance LIST=INDEX...
//
// Each LIST is one that `melodyfind eval` takes. Its queries are tried at several lengths, with and without their songs, among
// the files of its INDEX, and if that is small among a few of them too.
// A kind of query that no list has keeps its weights.
// Run it twice after a large change, as the old weights decide when a search stops.
package main

import (
	"flag"
	"fmt"
	"log"
	"strings"

	"melodyfind/internal/search"
	"melodyfind/internal/tools/learn"
)

var kindNames = [search.Kinds]string{search.Sung: "Sung", search.Played: "Played", search.Typed: "Typed", search.Mixed: "Mixed", search.Steps: "Steps"}

var each = flag.Int("trials", 400, "searches for each list")

const fewestTrials = 100 // a list may have a few queries of another kind

func tryAll() (trials [search.Kinds][]trial, err error) {
	for _, operand := range flag.Args() {
		tried, err := trySet(operand, *each)
		if err != nil {
			return trials, err
		}
		for _, t := range tried {
			trials[t.judge.Kind] = append(trials[t.judge.Kind], t)
		}
	}
	return trials, nil
}

func main() {
	log.SetFlags(0)
	output := flag.String("o", "internal/search/chance_weights.go", "write the weights to this Go `file`")
	only := flag.String("kinds", strings.Join(kindNames[:], ","), "fit only these `kinds` of query")
	flag.Parse()
	trials, err := tryAll()
	if err != nil {
		log.Fatal(err)
	}
	text := "// ChanceWeights is exported for the program that fits it.\nvar ChanceWeights = [Kinds]ChanceClues{\n"
	for kind, weights := range search.ChanceWeights {
		if len(trials[kind]) >= fewestTrials && strings.Contains(*only, kindNames[kind]) {
			weights = fit(trials[kind])
		}
		text += fmt.Sprintf("%s: %s,\n", kindNames[kind], strings.NewReplacer("search.ChanceClues{", "{\n", "search.", "", "}, ", "},\n", "}}", "},\n}").Replace(fmt.Sprintf("%#v", weights)))
	}
	if err := learn.WriteGo(*output, "fitchance", "search", text+"}"); err != nil {
		log.Fatal(err)
	}
}
