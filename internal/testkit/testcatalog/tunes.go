package testcatalog

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"melodyfind/internal/ingest"
	"melodyfind/internal/store/catalog"
	"melodyfind/midi"
)

// OfScores returns a catalog with a file for each list of notes, in order. Their lines are drawn as an index's are.
func OfScores(t testing.TB, scores ...[]midi.Note) *catalog.Catalog {
	var entries []catalog.Entry
	for i, notes := range scores {
		path := fmt.Sprintf("%04d", i)
		entries = append(entries, ingest.EntryOf(ingest.NewScore(path, &midi.Score{Parts: []midi.Part{{Notes: slices.Clone(notes)}}}), catalog.Source{Path: path}))
	}
	return build(t, entries)
}

// OfLines returns a catalog with a file for each line, in order.
func OfLines(t testing.TB, lines ...catalog.Notes) *catalog.Catalog {
	var entries []catalog.Entry
	for i, notes := range lines {
		entries = append(entries, catalog.Entry{Source: catalog.Source{Path: fmt.Sprintf("%04d", i)}, Lines: []catalog.Line{{Notes: notes}}})
	}
	return build(t, entries)
}

// WithTune packs notes that are all as much the tune.
func WithTune(notes []midi.Note, tune uint8) catalog.Notes {
	packed := catalog.Pack(notes)
	packed.Tunes = slices.Repeat([]uint8{tune}, len(notes))
	return packed
}

func build(t testing.TB, entries []catalog.Entry) *catalog.Catalog {
	c, err := catalog.Build(entries)
	require.NoError(t, err)
	return c
}
