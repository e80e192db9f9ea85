package index

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/testkit/naive"
)

func TestSquares(t *testing.T) {
	for corpus := range smallCorpora() {
		var all, nonExtendible []Square
		for s, sequence := range corpus {
			for _, found := range naive.Squares(sequence) {
				square := Square{Place{s, found.Offset}, found.Period}
				all = append(all, square)
				if naive.CommonShape(sequence[found.Offset:], sequence[found.Offset+found.Period:]) == found.Period {
					nonExtendible = append(nonExtendible, square)
				}
			}
		}
		longestFirst := func(a, b Square) int { return b.Period - a.Period }
		slices.SortStableFunc(all, longestFirst)
		slices.SortStableFunc(nonExtendible, longestFirst)

		squares := NewSquares(NewLCA(mustBuild(t, corpus...)))
		require.Equal(t, all, slices.Collect(squares.All()), corpus)
		require.Equal(t, nonExtendible, slices.Collect(squares.NonExtendible()), corpus)
		for period := -1; period < 40; period++ {
			if want := slices.ContainsFunc(all, func(s Square) bool { return s.Period == period }); squares.HasPeriod(period) != want {
				t.Fatalf("%v: HasPeriod(%d) should be %v", corpus, period, want)
			}
		}
	}
}

func TestOneValueRepeatedHasOneRunAPeriod(t *testing.T) {
	runs, total := 0, 0
	for run := range NewSquares(NewLCA(mustBuild(t, make([]uint8, 50_000)))).Runs() {
		runs++
		total += run.Count
	}
	assert.Equal(t, 25_000, runs)
	assert.Equal(t, 25_000*25_000, total)
}

func TestRepeats(t *testing.T) {
	for corpus := range smallCorpora() {
		if len(allPlaces(corpus)) > 60 {
			continue
		}
		type repeat struct {
			first         Place
			length, count int
		}
		var want, got []repeat
		for _, at := range allPlaces(corpus) {
			sequence := corpus[at.Sequence]
			for end := at.Offset + 2; end <= len(sequence); end++ {
				places := naiveFind(corpus, sequence[at.Offset:end])
				if len(places) < 2 || places[0] != at {
					continue
				}
				growsLeft := at.Offset > 0 && len(naiveFind(corpus, sequence[at.Offset-1:end])) == len(places)
				growsRight := end < len(sequence) && len(naiveFind(corpus, sequence[at.Offset:end+1])) == len(places)
				if !growsLeft && !growsRight {
					want = append(want, repeat{at, end - at.Offset, len(places)})
				}
			}
		}
		tree := mustBuild(t, corpus...)
		for l := range NewLCA(tree).Repeats(2) {
			got = append(got, repeat{sortedPlaces(tree, l)[0], l.Length(), l.Count()})
		}
		require.ElementsMatch(t, want, got, corpus)
	}
}
