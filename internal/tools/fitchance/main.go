// Fitchance fits the model that gives matches their chance, and measures it on songs that the fit did not see.
//
//	go run ./internal/tools/fitchance -o internal/search/chance_weights.go LIST=INDEX...
//
// Each LIST is one that `melodyfind eval` takes. Its queries are tried at several lengths, among anything from 30 of the
// files of its INDEX to all, with and without their songs. A kind of query that no list has keeps its weights.
// Run it twice after a large change, as the old weights decide when a search stops.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"strings"

	"melodyfind/internal/search"
	"melodyfind/internal/tools/learn"
)

var kindNames = [search.Kinds]string{search.Sung: "Sung", search.Played: "Played", search.Typed: "Typed", search.Mixed: "Mixed", search.Steps: "Steps"}

func main() {
	log.SetFlags(0)
	output := flag.String("o", "", "write the weights to this Go `file`")
	each := flag.Int("trials", 600, "searches for each list")
	only := flag.String("kinds", strings.Join(kindNames[:], ","), "fit only these `kinds` of query")
	flag.Parse()
	var trials [search.Kinds][]trial
	for _, operand := range flag.Args() {
		tried, err := trySet(operand, *each)
		if err != nil {
			log.Fatal(err)
		}
		for _, t := range tried {
			trials[t.judge.Kind] = append(trials[t.judge.Kind], t)
		}
	}
	text := "// ChanceWeights is exported for the program that fits it.\nvar ChanceWeights = [Kinds]ChanceClues{\n"
	for kind, weights := range search.ChanceWeights {
		const fewestTrials = 100 // a set may have a few queries of another kind
		if len(trials[kind]) >= fewestTrials && strings.Contains(*only, kindNames[kind]) {
			report(os.Stdout, kindNames[kind], trials[kind])
			weights = fit(trials[kind])
		}
		text += fmt.Sprintf("%s: %s,\n", kindNames[kind], strings.NewReplacer("search.ChanceClues{", "{\n", "search.", "", "}, ", "},\n", "}}", "},\n}").Replace(fmt.Sprintf("%#v", weights)))
	}
	if *output != "" {
		if err := learn.WriteGo(*output, "fitchance", "search", text+"}"); err != nil {
			log.Fatal(err)
		}
	}
}
