// Package testcatalog makes small catalogs for the tests of searches.
package testcatalog

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"melodyfind/internal/store/catalog"
	"melodyfind/midi"
)

// Of returns a catalog with a file of one line for each tune, in order.
func Of(t testing.TB, tunes ...[]midi.Note) *catalog.Catalog {
	var entries []catalog.Entry
	for i, tune := range tunes {
		entries = append(entries, catalog.Entry{
			Source: catalog.Source{Path: fmt.Sprintf("%04d", i)}, Lines: []catalog.Line{{Notes: catalog.Pack(tune)}},
		})
	}
	c, err := catalog.Build(entries)
	require.NoError(t, err)
	return c
}
