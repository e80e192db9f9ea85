package corpus_test

import (
	"bytes"
	"fmt"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/testkit/testtunes"
	"melodyfind/midi"
)

const tuneLength = 60

func tuneName(seed int) string { return fmt.Sprintf("tune-%03d.mid", seed) }

// saveTunes fills a folder with the made-up tunes of some seeds.
func saveTunes(tb testing.TB, folder string, from, to int) string {
	tb.Helper()
	for seed := from; seed < to; seed++ {
		testtunes.Save(tb, folder, tuneName(seed), testtunes.File(tb, "", testtunes.Random(seed, tuneLength)))
	}
	return folder
}

func build(tb testing.TB, paths ...string) *corpus.Corpus {
	tb.Helper()
	built, _, err := corpus.Build(tb.Context(), paths, nil)
	require.NoError(tb, err)
	return built
}

func open(tb testing.TB, path string) *corpus.Corpus {
	tb.Helper()
	opened, err := corpus.Open(path)
	require.NoError(tb, err)
	tb.Cleanup(func() { opened.Close() })
	return opened
}

func update(tb testing.TB, path string, add ...string) corpus.Report {
	tb.Helper()
	report, err := corpus.Update(tb.Context(), path, corpus.UpdateOptions{Add: add})
	require.NoError(tb, err)
	return report
}

func parseQuery(tb testing.TB, content []byte) *corpus.Query {
	tb.Helper()
	query, err := corpus.ParseQuery(tb.Context(), "query", bytes.NewReader(content))
	require.NoError(tb, err)
	return query
}

func played(tb testing.TB, parts ...[]midi.Note) *corpus.Query {
	tb.Helper()
	return parseQuery(tb, testtunes.File(tb, "", parts...))
}

func sung(tb testing.TB, singer testtunes.Singer, notes []midi.Note) *corpus.Query {
	tb.Helper()
	var text []byte
	for _, pitch := range singer.Track(testtunes.Retimed(notes, 0.3, 1)).Pitch {
		text = fmt.Appendf(text, "%.2f\n", pitch)
	}
	return parseQuery(tb, text)
}

func typed(tb testing.TB, notes []midi.Note) *corpus.Query {
	tb.Helper()
	text := fmt.Sprint(testtunes.Pitches(notes))
	query, err := corpus.NotesQuery(text[1 : len(text)-1])
	require.NoError(tb, err)
	return query
}

func search(tb testing.TB, c *corpus.Corpus, query *corpus.Query, options corpus.SearchOptions) []corpus.Match {
	tb.Helper()
	matches, err := c.Search(tb.Context(), query, options)
	require.NoError(tb, err)
	return matches
}

func names(matches []corpus.Match) (names []string) {
	for _, match := range matches {
		names = append(names, filepath.Base(match.Path))
	}
	return names
}

var topTen = corpus.SearchOptions{Top: 10}
