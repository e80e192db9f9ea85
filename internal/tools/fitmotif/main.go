// Fitmotif fits the weights by which figures are rated, and measures them on pieces that the fit did not see.
//
//	go run ./internal/tools/fitmotif -write internal/motif/weights.go DATA
//
// DATA holds the folders sonatas, fugues and motifs. Without -write it only measures the weights in use.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"slices"

	"melodyfind/corpus"
	"melodyfind/internal/motif"
	"melodyfind/internal/tools/learn"
)

const minNotes = corpus.DefaultMotifNotes

func main() {
	log.SetFlags(0)
	write := flag.String("write", "", "fit the weights, and save them in this Go `file`")
	flag.Parse()
	if err := run(context.Background(), flag.Args(), *write); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, args []string, write string) error {
	if len(args) != 1 {
		return errors.New("name the folder of data")
	}
	pieces, err := readPieces(args[0])
	if err != nil {
		return err
	}
	var weights *motif.Traits
	if write != "" {
		if weights, err = fitAndSave(ctx, pieces, write); err != nil {
			return err
		}
	}
	for _, s := range sets {
		for _, held := range []bool{false, true} {
			group := slices.DeleteFunc(slices.Clone(pieces), func(p piece) bool { return p.folder != s.folder || p.held != held })
			if err := report(ctx, group, weights); err != nil {
				return err
			}
		}
	}
	return nil
}

func report(ctx context.Context, group []piece, weights *motif.Traits) error {
	if len(group) == 0 {
		return nil
	}
	var mean figures
	for _, p := range group {
		f, err := p.judge(ctx, weights)
		if err != nil {
			return err
		}
		mean.add(f, 1/float64(len(group)))
	}
	use := "fitted"
	if group[0].held {
		use = "held out"
	}
	fmt.Printf("%-8s %2d %-9s precision %.3f  recall %.3f  f1 %.3f  occurrences %.3f\n",
		group[0].folder, len(group), use, mean.precision, mean.recall, mean.f1, mean.occurrences)
	return nil
}

func fitAndSave(ctx context.Context, pieces []piece, path string) (*motif.Traits, error) {
	var questions []learn.Question
	for _, p := range pieces {
		if p.held {
			continue
		}
		q, err := p.question(ctx)
		if err != nil {
			return nil, err
		}
		questions = append(questions, q)
	}
	weights := motif.Traits(learn.Linear{Clues: len(motif.Traits{}), Ridge: 1}.Fit(questions))
	source := "var fitted = Traits{\n"
	for i, weight := range weights {
		source += fmt.Sprintf("%s: %.3f,\n", motif.TraitNames[i], weight)
	}
	return &weights, learn.WriteGo(path, "fitmotif", "motif", source+"}")
}
