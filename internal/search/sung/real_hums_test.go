package sung_test

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/evaluate"
	"melodyfind/internal/search"
	"melodyfind/internal/search/sung"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/parallel"
	"melodyfind/internal/testkit/evaldata"
	"melodyfind/pitch"
)

func catalogOf(tb testing.TB, folders ...string) *catalog.Catalog {
	for i, folder := range folders {
		folders[i] = evaldata.Dir(tb, folder)
	}
	path := filepath.Join(tb.TempDir(), "test.idx")
	_, err := corpus.Update(tb.Context(), path, corpus.UpdateOptions{Add: folders})
	require.NoError(tb, err)
	c, err := catalog.Open(path)
	require.NoError(tb, err)
	tb.Cleanup(func() { c.Close() })
	return c
}

type realHum struct {
	evaluate.Case
	track pitch.Track
}

func realHums(tb testing.TB) (hums []realHum) {
	list, err := os.Open(evaldata.Dir(tb, "qbsh/pitch.tsv"))
	require.NoError(tb, err)
	defer list.Close()
	cases, err := evaluate.ReadList(list, filepath.Dir(list.Name()))
	require.NoError(tb, err)
	for _, c := range cases {
		query, err := corpus.ReadQuery(tb.Context(), c.Query)
		require.NoError(tb, err)
		hums = append(hums, realHum{c, query.Track()})
	}
	return hums
}

type searcher func(pitch.Track) ([]search.Match, error)

var topTen = search.Options{Top: evaluate.Cut}

func onTheTree(tb testing.TB, c *catalog.Catalog) searcher {
	return func(track pitch.Track) ([]search.Match, error) {
		return sung.Search(tb.Context(), c, track, search.Melody{Notes: track.Notes(), Timed: true}, topTen)
	}
}

// missed returns the hums whose song is not in the top ten, and the wall time for each hum.
func missed(c *catalog.Catalog, hums []realHum, find searcher) (misses []realHum, each time.Duration) {
	found, began := make([]bool, len(hums)), time.Now()
	parallel.Each(len(hums), func(i int) {
		matches, _ := find(hums[i].track) // one that is refused is a miss
		found[i] = slices.ContainsFunc(matches, func(m search.Match) bool {
			return slices.ContainsFunc(append(c.Copies(m.File), m.File), func(file int) bool { return hums[i].IsRight(c.Path(file)) })
		})
	})
	for i, hum := range hums {
		if !found[i] {
			misses = append(misses, hum)
		}
	}
	return misses, time.Since(began) / time.Duration(len(hums))
}

func TestRealHumsWithTheirIntervalsScaled(t *testing.T) {
	c, hums := catalogOf(t, "qbsh/songs", "tunes/essen-2k"), realHums(t)
	top10 := func(scale float32) float64 {
		misses, _ := missed(c, hums, func(track pitch.Track) ([]search.Match, error) {
			track.Pitch = slices.Clone(track.Pitch)
			for i, p := range track.Pitch {
				if p > 0 {
					track.Pitch[i] = 55 + (p-55)*scale
				}
			}
			return onTheTree(t, c)(track)
		})
		share := 1 - float64(len(misses))/float64(len(hums))
		t.Logf("intervals × %.1f: top-10 %.3f", scale, share)
		return share
	}
	asSung := top10(1)
	assert.Greater(t, asSung, 0.965)
	assert.Greater(t, top10(0.7), asSung-0.05)
	assert.Greater(t, top10(1.3), asSung-0.05)
}

// BenchmarkAgainstExhaustive compares the search with aligning every line. That takes seconds a hum, the same
// for any, so it runs only on those that the search misses. The points lost are thus an upper bound.
func BenchmarkAgainstExhaustive(b *testing.B) {
	c, hums := catalogOf(b, "qbsh/songs", "tunes", "pop909/songs", "asap/scores"), realHums(b)
	for b.Loop() {
		misses, tree := missed(c, hums, onTheTree(b, c))
		require.NotEmpty(b, misses)
		stillMissed, exhaustive := missed(c, misses, func(track pitch.Track) ([]search.Match, error) {
			return sung.SearchExhaustively(c, track, topTen)
		})
		b.ReportMetric(tree.Seconds()*1000, "ms/hum")
		b.ReportMetric(float64(exhaustive)/float64(tree), "x-faster")
		b.ReportMetric(100*float64(len(misses)-len(stillMissed))/float64(len(hums)), "points-lost")
	}
}
