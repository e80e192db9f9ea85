// Package testcatalog makes small catalogs for the tests of searches.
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

// Of returns a catalog with a file of one line for each melody, in order.
func Of(t testing.TB, melodies ...[]midi.Note) *catalog.Catalog {
	var lines []catalog.Notes
	for _, melody := range melodies {
		lines = append(lines, catalog.Pack(melody))
	}
	return OfLines(t, lines...)
}

// OfLines returns a catalog with a file for each line, in order.
func OfLines(t testing.TB, lines ...catalog.Notes) *catalog.Catalog {
	return build(t, lines, func(source catalog.Source, notes catalog.Notes) catalog.Entry {
		return catalog.Entry{Source: source, Lines: []catalog.Line{{Notes: notes}}}
	})
}

// OfScores returns a catalog with a file for each list of notes, in order. Their lines are drawn as an index's are.
func OfScores(t testing.TB, scores ...[]midi.Note) *catalog.Catalog {
	return build(t, scores, func(source catalog.Source, notes []midi.Note) catalog.Entry {
		return ingest.EntryOf(ingest.NewScore(source.Path, &midi.Score{Parts: []midi.Part{{Notes: slices.Clone(notes)}}}), source)
	})
}

// WithTune packs notes that are all as much the tune.
func WithTune(notes []midi.Note, tune uint8) catalog.Notes {
	packed := catalog.Pack(notes)
	packed.Tunes = slices.Repeat([]uint8{tune}, len(notes))
	return packed
}

func build[Music any](t testing.TB, files []Music, entryOf func(catalog.Source, Music) catalog.Entry) *catalog.Catalog {
	var entries []catalog.Entry
	for i, music := range files {
		entries = append(entries, entryOf(catalog.Source{Path: fmt.Sprintf("%04d", i)}, music))
	}
	c, err := catalog.Build(entries)
	require.NoError(t, err)
	return c
}
