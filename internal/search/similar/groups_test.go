package similar

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"melodyfind/internal/testkit/testcatalog"
	"melodyfind/internal/testkit/testtunes"
	"melodyfind/midi"
)

func TestAFileThatIsLikeTwoFamiliesDoesNotChainThem(t *testing.T) {
	var melodies [][]midi.Note
	g := Grouper{linked: map[[2]int]bool{}, medleys: make([]bool, 8)}
	for file := range 8 {
		melodies, g.families, g.familyOf = append(melodies, testtunes.Random(file, 40)), append(g.families, []int{file}), append(g.familyOf, file)
	}
	g.Catalog = testcatalog.Of(t, melodies...)
	var links []link
	join := func(a, b int, score float64) {
		links = append(links, link{a, Match{File: b, Score: score, Verdict: Verdict{Relation: Version, Chance: 1, Passages: []Passage{{}}}}})
	}
	for _, pair := range [][2]int{{0, 1}, {0, 2}, {1, 2}, {4, 5}, {4, 6}, {5, 6}} {
		join(pair[0], pair[1], 0.9)
	}
	for _, other := range []int{0, 1, 2, 4, 5, 6} {
		join(3, other, 0.8-float64(other)/100)
	}
	g.join(t.Context(), links)
	assert.ElementsMatch(t, [][]int{{0, 1, 2, 3}, {4, 5, 6}, {7}}, slices.DeleteFunc(g.families, func(f []int) bool { return f == nil }))
}
