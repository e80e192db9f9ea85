// Fithum fits the weights of the clues by which hums are ranked, and measures them on singers and songs that the fit did not see.
//
//	go run ./internal/tools/fithum -o internal/search/sung/weights.go LIST=PATH[,PATH...]...
//
// Each LIST is one that `melodyfind eval` takes, and its PATHs are the scores to search, or one index of them.
// Run it twice after adding a clue, as the alignments that it learns from are chosen with the old weights.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"regexp"

	"melodyfind/internal/search/sung"
	"melodyfind/internal/tools/learn"
)

func main() {
	log.SetFlags(0)
	output := flag.String("o", "", "write the weights to this Go `file`")
	singer := flag.String("singer", `^(.*?)[-_]?\d*\.\w+$`, "a `pattern` whose first group, in a query's file name, is its singer")
	flag.Parse()
	singerOf, err := regexp.Compile(*singer)
	if err != nil || singerOf.NumSubexp() == 0 || flag.NArg() == 0 {
		log.Fatal("give LIST=PATH,... for each set of queries, and a -singer pattern with a group")
	}
	var queries []query
	for _, set := range flag.Args() {
		read, err := searchSet(set, singerOf)
		if err != nil {
			log.Fatal(err)
		}
		queries = append(queries, read...)
	}
	report(os.Stdout, queries)
	if *output != "" {
		if err := write(*output, fit(queries)); err != nil {
			log.Fatal(err)
		}
	}
}

func write(path string, model sung.Model) error {
	text := "var fitted = Model{\nWeights: Evidence{\n"
	for clue, name := range sung.ClueNames {
		text += fmt.Sprintf("%s: %.2f,\n", name, model.Weights[clue])
	}
	return learn.WriteGo(path, "fithum", "sung", text+fmt.Sprintf("},\nUsual: %.2f, EachChange: %.3f,\n}", model.Usual, model.EachChange))
}
