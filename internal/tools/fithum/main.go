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
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"melodyfind/corpus"
	"melodyfind/internal/search/sung"
	"melodyfind/internal/support/parallel"
	"melodyfind/internal/tools/labelled"
)

// query is an excerpt of a hum, and what a search for it weighed.
type query struct {
	set, singer, song string
	finalists         []sung.Finalist
	right             []bool // for each finalist
}

func main() {
	log.SetFlags(0)
	output := flag.String("o", "internal/search/sung/weights.bin", "write the weights to this `file`")
	cuts := flag.Bool("cuts", false, "fit the cuts, and not the ranking")
	flag.Parse()
	queries, err := searchAll()
	if err != nil {
		log.Fatal(err)
	}
	model := *sung.Fitted()
	if *cuts {
		model.Changes = fitCuts(queries)
	} else {
		model.Notes, model.Passage = fitRanking(queries)
	}
	weights, _ := binary.Append(nil, binary.LittleEndian, model.Rows()) // rows have a fixed size
	if err := os.WriteFile(*output, weights, 0o666); err != nil {
		log.Fatal(err)
	}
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

// songNumber is what follows the singer in the name of a hum's file.
var songNumber = regexp.MustCompile(`[-_]\d*\.\w+$`)

func searchSet(set *labelled.Set) []query {
	const excerpts, mostHums = 4, 300 // so that the largest list does not speak for all singers
	queries := make([]query, excerpts*min(len(set.Queries), mostHums))
	parallel.Each(len(queries), func(i int) {
		hum, q := set.Queries[i*len(set.Queries)/len(queries)], &queries[i]
		q.set, q.singer, q.song = set.Name, songNumber.ReplaceAllString(filepath.Base(hum.Path), ""), hum.Song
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
