package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/evaluate"
	"melodyfind/internal/hear"
	"melodyfind/internal/ingest"
	"melodyfind/internal/search"
	"melodyfind/internal/search/mixed"
	"melodyfind/internal/testkit/band"
	"melodyfind/internal/testkit/evaldata"
)

// TestRenderedASAP searches for synthesized recordings of real piano performances, with and without their scores.
// With -short it takes a quarter of them.
func TestRenderedASAP(t *testing.T) {
	list := evaldata.Dir(t, "asap/played.tsv")
	if _, err := exec.LookPath("fluidsynth"); err != nil {
		t.Skip("fluidsynth is not installed")
	}
	if _, err := os.Stat(band.DefaultFont); err != nil {
		t.Skip("the FluidR3 sound font is not installed")
	}
	every := 1
	if testing.Short() {
		every = 4
	}
	file, err := os.Open(list)
	require.NoError(t, err)
	defer file.Close()
	cases, err := evaluate.ReadList(file, filepath.Dir(list))
	require.NoError(t, err)
	scores := evaldata.Dir(t, "asap/scores")
	c, _, err := ingest.Build(t.Context(), []string{scores, evaldata.Dir(t, "wild")}, nil)
	require.NoError(t, err)

	var present, absent []evaluate.Outcome
	for i := 0; i < len(cases); i += every {
		clip, err := record(cases[i].Query, nil, nil)
		require.NoError(t, err)
		recording, err := hear.Listen(t.Context(), band.ThroughTheAir(clip, uint64(i)))
		require.NoError(t, err)
		isRight := func(file int) bool {
			return slices.ContainsFunc(append(c.Copies(c.Original(file)), c.Original(file)), func(f int) bool { return cases[i].IsRight(c.Path(f)) })
		}
		outcome := func(accept func(int) bool) evaluate.Outcome {
			matches, err := mixed.Search(t.Context(), c, &recording, search.Options{Top: evaluate.Cut, Accept: accept})
			require.NoError(t, err)
			matches = matches[:min(len(matches), evaluate.Cut)]
			rank := 1 + slices.IndexFunc(matches, func(m search.Match) bool { return isRight(m.File) })
			if search.IsSure(matches) && rank != 1 {
				t.Logf("%s is strongly taken for %s", cases[i].Right[0], filepath.Base(c.Path(matches[0].File)))
			}
			return evaluate.Outcome{Rank: rank, Strong: search.IsSure(matches)}
		}
		present = append(present, outcome(nil))
		// Many of the pieces are in wild too, under names that the list lacks, so it is left out with them.
		absent = append(absent, outcome(func(file int) bool { return strings.HasPrefix(c.Path(file), scores) && !isRight(file) }))
	}
	with, without := evaluate.Summarize(present), evaluate.Summarize(absent)
	t.Logf("%+v; with the piece left out, strong %.3f", with, without.Strong)
	assert.GreaterOrEqual(t, with.Top10, 0.9)
	assert.GreaterOrEqual(t, with.StrongRight, 0.95*with.Strong)
	assert.LessOrEqual(t, without.Strong, 0.05)
}
