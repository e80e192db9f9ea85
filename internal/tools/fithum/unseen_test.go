package main

import (
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"melodyfind/internal/evaluate"
	"melodyfind/internal/search/sung"
	"melodyfind/internal/tools/learn"
)

// BenchmarkUnseen takes the program's operands after -args, and measures the ranking on singers and songs that its fit did not see.
func BenchmarkUnseen(b *testing.B) {
	if flag.NArg() == 0 {
		b.Skip("give LIST=INDEX after -args")
	}
	queries, err := searchAll()
	require.NoError(b, err)
	report(os.Stdout, queries)
}

// songNumber is what follows the singer in the name of a hum's file.
var songNumber = regexp.MustCompile(`[-_]\d*\.\w+$`)

func (q *query) singer() string { return songNumber.ReplaceAllString(filepath.Base(q.path), "") }

// report ranks each query with weights that were fitted without its singer and without its song.
func report(w io.Writer, queries []query) {
	const folds = 2 // of the singers, and of the songs
	var sets []string
	outcomes := map[string][]evaluate.Outcome{}
	for fold := range folds * folds {
		sameSinger := func(q query) bool { return learn.Fold(q.singer(), folds) == fold/folds }
		sameSong := func(q query) bool { return learn.Fold(q.song, folds) == fold%folds }
		var model sung.Model
		model.Notes, model.Passage = fitRanking(slices.DeleteFunc(slices.Clone(queries), func(q query) bool { return sameSinger(q) || sameSong(q) }))
		for _, q := range queries {
			if !slices.Contains(sets, q.set) {
				sets = append(sets, q.set)
			}
			if sameSinger(q) && sameSong(q) {
				outcomes[q.set] = append(outcomes[q.set], evaluate.Outcome{Rank: q.rank(&model)})
			}
		}
	}
	for _, set := range sets {
		figures := evaluate.Summarize(outcomes[set])
		fmt.Fprintf(w, "%-40s %4d unseen: top-1 %.3f  top-10 %.3f\n", set, figures.Queries, figures.Top1, figures.Top10)
	}
}

// rank counts from 1, and is 0 if no finalist is right. A tie goes against the right one.
func (q *query) rank(model *sung.Model) (rank int) {
	odds, best := make([]float32, len(q.finalists)), float32(math.Inf(-1))
	for f := range odds {
		if odds[f] = model.Odds(&q.finalists[f].Evidence); q.right[f] {
			rank, best = 1, max(best, odds[f])
		}
	}
	for f := range odds {
		if rank > 0 && !q.right[f] && odds[f] >= best {
			rank++
		}
	}
	return rank
}
