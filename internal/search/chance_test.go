package search

import (
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/testkit/testcatalog"
	"melodyfind/internal/testkit/testtunes"
)

// hummed returns a ranking with some odds, and then a tail of wrong files.
func hummed(odds ...float64) (matches []Match) {
	for i := range 30 {
		odds = append(odds, -8-float64(i)/10)
	}
	for file, o := range odds {
		matches = append(matches, Match{File: file, Odds: o, Score: 0.45 + o/100})
	}
	return matches
}

func weighed(t *testing.T, matches []Match, options Options) []Match {
	options.Pretended = 10e6
	Judge{Sung, 10}.Weigh(testcatalog.Of(t, testtunes.Random(1, 10)), matches, options)
	return options.Cut(matches)
}

func TestRivalsShareTheChanceAndVersionsEachHaveIt(t *testing.T) {
	assert.Equal(t, Strong, weighed(t, hummed(8), Options{})[0].Confidence)
	assert.Equal(t, Weak, weighed(t, hummed(), Options{})[0].Confidence)

	alone, rivals := weighed(t, hummed(2), Options{}), weighed(t, hummed(2, 2), Options{})
	assert.Less(t, rivals[0].Chance, min(alone[0].Chance, 0.5))
	assert.Equal(t, rivals[0].Chance, rivals[1].Chance)

	versions := weighed(t, hummed(2, 2), Options{Same: func(a, b *Match) bool { return a.File == 0 && (b.File == 1 || b.File == 20) }})
	assert.GreaterOrEqual(t, versions[0].Chance, alone[0].Chance)
	for _, version := range []Match{versions[1], versions[20]} {
		assert.Equal(t, 0, version.Piece)
		assert.Equal(t, versions[0].Chance, version.Chance)
	}
}

func TestPiecesThatFitBeyondCoincidenceAreAllStrong(t *testing.T) {
	matches := weighed(t, hummed(slices.Repeat([]float64{15}, 12)...), Options{})
	assert.Equal(t, 12, slices.IndexFunc(matches, func(m Match) bool { return m.Confidence != Strong }))
}

func TestChancesFallDownTheListAndSumToNoMoreThanOne(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		var odds []float64
		for o := 2 * random.Float64(); o > -7; o -= 2 * random.Float64() {
			odds = append(odds, o)
		}
		sum, last := 0.0, 1.0
		for _, m := range weighed(t, hummed(odds...), Options{}) {
			require.LessOrEqual(t, m.Chance, last)
			sum, last = sum+m.Chance, m.Chance
		}
		require.LessOrEqual(t, sum, 1.0)
	}
}

func TestEachHasEveryClueOnce(t *testing.T) {
	var c ChanceClues
	distinct := map[*float32]bool{}
	for _, clue := range c.Each() {
		distinct[clue], *clue = true, 1
	}
	assert.Len(t, distinct, int(unsafe.Sizeof(c)/4))
	assert.EqualValues(t, len(distinct), c.odds(&c))
}
