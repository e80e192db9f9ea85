package main

import (
	"flag"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/search/similar"
	"melodyfind/internal/testkit/evaldata"
)

var index = flag.String("index", "", "the `file` that the weights were fitted on")

// TestHeldOut measures the chances, searches and groups of the families and folders that the fit did not see.
func TestHeldOut(t *testing.T) {
	if *index == "" {
		t.Skip("only with -index")
	}
	s, err := readSet(*index, []string{evaldata.Dir(t, "versions/pop.tsv"), evaldata.Dir(t, "versions/folk.tsv")})
	require.NoError(t, err)
	examples, err := s.examples(t.Context(), true)
	require.NoError(t, err)
	t.Log("\n" + calibration(examples))
	families, err := (&similar.Grouper{Catalog: s.Catalog}).Groups(t.Context())
	require.NoError(t, err)
	familyOf := map[int][]int{}
	for _, family := range families {
		for _, file := range family {
			familyOf[file] = family
		}
	}
	for _, folder := range []string{"pop", "folk"} {
		var queries, first, precision, wanted, joined, right float64
		for query := range s.Files() {
			versions := 0.0
			for file := 0; file < s.Files() && s.family[query] != "" && s.isHeldOut(query) && s.folder(query) == folder; file++ {
				versions += count(file != query && s.Original(file) == file && s.areVersions(query, file))
			}
			if versions == 0 || s.Original(query) != query {
				continue
			}
			matches, err := similar.Search(t.Context(), s.Catalog, s.Entry(query), similar.Options{Top: 100, Self: query, Accept: func(file int) bool { return file != query }})
			require.NoError(t, err)
			found := 0.0
			for rank, m := range matches {
				if s.areVersions(query, m.File) {
					found++
					first, precision = first+count(rank == 0), precision+found/float64(rank+1)/versions
				}
			}
			for _, file := range familyOf[query] {
				joined, right = joined+count(file != query), right+count(file != query && s.areVersions(query, file))
			}
			queries, wanted = queries+1, wanted+versions
		}
		t.Logf("%s, %.0f queries: top-1 %.3f, MAP %.3f; in groups, precision %.3f, recall %.3f", folder, queries, first/queries, precision/queries, right/joined, right/wanted)
		assert.Greater(t, precision/queries, 0.8)
		assert.Greater(t, right/joined, 0.9)
	}
}

// calibration sets the chances that were given against how many pairs were versions.
func calibration(examples []example) (table string) {
	bounds := []float64{0.02, 0.25, 0.7, 0.9, 1}
	var pairs, claimed, same [2][5]float64
	for _, e := range examples {
		chance, kind := similar.ChanceOf(e.PieceOdds()), int(e.Clues[similar.Strophes])
		band, _ := slices.BinarySearch(bounds, chance)
		pairs[kind][band], claimed[kind][band], same[kind][band] = pairs[kind][band]+1, claimed[kind][band]+chance, same[kind][band]+count(e.same)
	}
	for kind, name := range []string{"scores", "strophes"} {
		for band, bound := range bounds {
			table += fmt.Sprintf("  %-8s chance up to %.2f: %6.0f pairs, %6.1f versions expected, %4.0f labelled\n", name, bound, pairs[kind][band], claimed[kind][band], same[kind][band])
		}
	}
	return table
}

func count(is bool) float64 {
	if is {
		return 1
	}
	return 0
}
