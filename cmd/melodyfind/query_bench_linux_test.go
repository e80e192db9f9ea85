package main

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"melodyfind/internal/evaluate"
	"melodyfind/internal/hear/audio"
	"melodyfind/internal/testkit/evaldata"
	"melodyfind/internal/testkit/synth"
	"melodyfind/internal/testkit/testtunes"
)

// fiveSeconds saves the cut of each hum that starts after its first second.
func fiveSeconds(b *testing.B, hums []evaluate.Case) (cuts []evaluate.Case) {
	folder := b.TempDir()
	for _, hum := range hums {
		data, err := os.ReadFile(hum.Query)
		require.NoError(b, err)
		clip, err := audio.Decode(b.Context(), data)
		require.NoError(b, err)
		clip.Samples = clip.Samples[clip.Rate:min(6*clip.Rate, len(clip.Samples))]
		cuts = append(cuts, evaluate.Case{Query: testtunes.Save(b, folder, filepath.Base(hum.Query), synth.WAV(clip)), Right: hum.Right})
	}
	return cuts
}

// BenchmarkQueries times short hums and played queries among real arrangements, beside an earlier release.
func BenchmarkQueries(b *testing.B) {
	release := os.Getenv(releaseVariable)
	if release == "" {
		b.Skip("set " + releaseVariable + " to the melodyfind to compare with")
	}
	list := func(name string) []evaluate.Case {
		cases, err := readCases(&console{}, evaldata.Dir(b, name))
		require.NoError(b, err)
		return cases
	}
	hums, played := fiveSeconds(b, list("ioacas/arranged.tsv")), append(list("pop909/played.tsv"), list("asap/played.tsv")...)
	folders := []string{evaldata.Dir(b, "pop909/songs"), evaldata.Dir(b, "asap/scores"), evaldata.Dir(b, "library"), evaldata.Dir(b, "wild")}
	for b.Loop() {
		var took [2]struct{ batch, fresh, played time.Duration }
		for i, binary := range []string{"", release} {
			c, t := contender{b, binary, filepath.Join(b.TempDir(), "songs.idx")}, &took[i]
			c.run("index", folders...)
			var humsFirst, playedFirst float64
			t.batch, humsFirst, _ = c.askAll(hums)
			_, t.fresh = c.askEach(hums, func() {})
			t.played, playedFirst, _ = c.askAll(played)
			b.Logf("%q: %+v; first: hums %.3f, played %.3f", binary, *t, humsFirst, playedFirst)
		}
		b.ReportMetric(float64(took[1].batch)/float64(took[0].batch), "x-faster-hums")
		b.ReportMetric(float64(took[1].fresh)/float64(took[0].fresh), "x-faster-fresh")
		b.ReportMetric(float64(took[1].played)/float64(took[0].played), "x-faster-played")
	}
}
