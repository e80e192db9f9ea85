package main

import (
	"fmt"
	"hash/crc32"
	"io"
	"slices"

	"melodyfind/internal/evaluate"
	"melodyfind/internal/search/sung"
	"melodyfind/internal/support/parallel"
)

// folds is how many ways the singers are split, and the songs too.
const folds = 3

func foldOf(name string) uint32 { return crc32.ChecksumIEEE([]byte(name)) % folds }

type tally struct{ queries, first, topTen, strong, strongRight, strongWithout float64 }

// report ranks each query with weights that were fitted without its singer and without its song.
func report(w io.Writer, queries []query) {
	var models [folds * folds]sung.Model
	parallel.Each(len(models), func(m int) {
		models[m] = fit(slices.DeleteFunc(slices.Clone(queries), func(q query) bool {
			return foldOf(q.Singer) == uint32(m)/folds || foldOf(q.Song) == uint32(m)%folds
		}))
	})
	var sets []string
	tallies := map[string]*tally{}
	for _, q := range queries {
		if tallies[q.Set] == nil {
			sets, tallies[q.Set] = append(sets, q.Set), &tally{}
		}
		tallies[q.Set].add(&q, &models[foldOf(q.Singer)*folds+foldOf(q.Song)])
	}
	for _, set := range sets {
		t := tallies[set]
		fmt.Fprintf(w, "%-40s %4.0f unseen: top-1 %.3f  top-10 %.3f  strong %.3f  of those right %.3f  strong without the song %.3f\n",
			set, t.queries, t.first/t.queries, t.topTen/t.queries, t.strong/t.queries, t.strongRight/max(t.strong, 1), t.strongWithout/t.queries)
	}
}

func (t *tally) add(q *query, model *sung.Model) {
	isStrong := func(files []ranked) bool {
		odds := make([]float32, len(files))
		for i, file := range files {
			odds[i] = file.odds
		}
		return model.IsStrong(q.Changes, odds)
	}
	count := func(sum *float64, condition bool) {
		if condition {
			*sum++
		}
	}
	files, isRight := q.rank(&model.Weights), func(file ranked) bool { return file.right }
	rank := slices.IndexFunc(files, isRight) + 1
	t.queries++
	count(&t.first, rank == 1)
	count(&t.topTen, rank > 0 && rank <= evaluate.Cut)
	count(&t.strong, isStrong(files))
	count(&t.strongRight, isStrong(files) && rank == 1)
	count(&t.strongWithout, isStrong(slices.DeleteFunc(files, isRight)))
}
