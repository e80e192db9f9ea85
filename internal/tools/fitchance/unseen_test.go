package main

import (
	"flag"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"melodyfind/internal/search"
	"melodyfind/internal/support/num"
	"melodyfind/internal/tools/learn"
)

// BenchmarkUnseen takes the program's flags and operands after -args, and measures the chances on songs that their fit did not see.
func BenchmarkUnseen(b *testing.B) {
	if flag.NArg() == 0 {
		b.Skip("give LIST=INDEX after -args")
	}
	trials, err := tryAll()
	require.NoError(b, err)
	for kind, name := range kindNames {
		if len(trials[kind]) >= fewestTrials {
			report(os.Stdout, name, trials[kind])
		}
	}
}

// tally counts the first matches of the trials that had their song, and of those that did not.
type tally struct {
	right, rightIfStrong, rightIfWeak, strong, strongIfAbsent num.Moments
	excess                                                    [5]float64 // of chance over truth, in each fifth of chance
}

// report judges each trial with weights that were fitted without its song.
func report(w io.Writer, kind string, trials []trial) {
	const folds = 3
	tallies := map[string]*tally{}
	for fold := range folds {
		isOut := func(t trial) bool { return learn.Fold(t.song, folds) == fold }
		weights := fit(slices.DeleteFunc(slices.Clone(trials), isOut))
		for _, t := range trials {
			for _, name := range []string{t.set, fmt.Sprintf("~%d files (0 for all)", t.files)} {
				if tallies[name] == nil {
					tallies[name] = &tally{}
				}
				if isOut(t) {
					choices, _ := t.judge.Choices(t.matches, t.notes, false)
					tallies[name].add(t, weights.Chances(choices)[0])
				}
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(tallies)) {
		t, off := tallies[name], 0.0
		for _, excess := range t.excess {
			off += math.Abs(excess) / float64(t.right.Weight)
		}
		fmt.Fprintf(w, "%-6s %-36s %4.0f: first %.3f  strong %.3f  right if strong %.3f  if weak %.3f  chance off %.3f  strong if absent %.3f\n", kind, name,
			t.right.Weight, t.right.Mean(), t.strong.Mean(), t.rightIfStrong.Mean(), t.rightIfWeak.Mean(), off, t.strongIfAbsent.Mean())
	}
}

func (t *tally) add(tried trial, chance float64) {
	confidence := search.ConfidenceOf(chance)
	right, strong := num.OneIf(tried.right[0]), num.OneIf(confidence == search.Strong)
	if tried.absent {
		t.strongIfAbsent.Add(1, strong)
		return
	}
	t.right.Add(1, right)
	t.strong.Add(1, strong)
	t.rightIfStrong.Add(strong, right)
	t.rightIfWeak.Add(num.OneIf(confidence == search.Weak), right)
	t.excess[min(int(chance*float64(len(t.excess))), len(t.excess)-1)] += chance - float64(right)
}
