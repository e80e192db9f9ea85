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
	var contents catalog.Contents
	for i, tune := range tunes {
		contents.Entries = append(contents.Entries, catalog.Entry{
			Source: catalog.Source{Path: fmt.Sprintf("%04d", i)}, Lines: []catalog.Line{{Notes: catalog.Pack(tune)}},
		})
	}
	c, err := catalog.Build(contents)
	require.NoError(t, err)
	return c
}
