package main

import (
	"io"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/testkit/evaldata"
)

// processorTime is what some work takes on all cores together, so that work on one core compares with work on many.
func processorTime(b *testing.B, work func()) float64 {
	now := func() time.Duration {
		var usage syscall.Rusage
		require.NoError(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	began := now()
	work()
	return (now() - began).Seconds()
}

// BenchmarkSimilar sets the search for a whole score against that for a hum, and the groups against a build, in BenchmarkScale's library.
func BenchmarkSimilar(b *testing.B) {
	library := variedLibrary(b)
	hums, err := readCases(&console{}, evaldata.Dir(b, "qbsh/pitch.tsv"))
	require.NoError(b, err)
	scores, err := readCases(&console{}, evaldata.Dir(b, "versions/pop.tsv"))
	require.NoError(b, err)
	hums, scores = everyNth(hums, 10), everyNth(scores, 2)
	for b.Loop() {
		index := filepath.Join(b.TempDir(), "library.idx")
		build := processorTime(b, func() {
			require.Equal(b, found, run(b.Context(), []string{"index", "-i", index, library, evaldata.Dir(b, "qbsh/songs")}, nil, io.Discard, io.Discard))
		})
		c, err := corpus.Open(index)
		require.NoError(b, err)
		require.NoError(b, c.Verify())
		var hum, score float64
		for _, each := range hums {
			if query, err := corpus.ReadQuery(b.Context(), each.Query); err == nil {
				hum += processorTime(b, func() { _, _ = c.Search(b.Context(), query, corpus.SearchOptions{Top: 10}) }) / float64(len(hums))
			}
		}
		for _, each := range scores {
			whole, err := corpus.ReadScore(each.Query)
			require.NoError(b, err)
			score += processorTime(b, func() { _, err = c.Similar(b.Context(), whole, corpus.SimilarOptions{Top: 10}) }) / float64(len(scores))
			require.NoError(b, err)
		}
		var groups []corpus.Group
		grouping := processorTime(b, func() { groups, err = c.Groups(b.Context(), nil) })
		require.NoError(b, err)
		require.NoError(b, c.Close())
		b.Logf("processor time: a hum %.1f ms, a score %.1f ms, the build %.0f s, %d groups %.0f s", 1000*hum, 1000*score, build, len(groups), grouping)
		b.ReportMetric(score/hum, "score/hum")
		b.ReportMetric(grouping/build, "groups/build")
	}
}
