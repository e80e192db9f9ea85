package main

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"melodyfind/internal/search"
)

// One file is found. Its odds are drawn about 1 if it is the song and about -1 if that is absent, so their likelihood
// ratio is exp(2 odds), and at 0 the chance is that of the song being there at all.
func TestTheFitFindsAKnownChance(t *testing.T) {
	random, judge := rand.New(rand.NewPCG(1, 2)), search.Judge{Kind: search.Sung, Telling: 10}
	var trials []trial
	for range 4000 {
		absent, odds := random.Float64() < absentShare, random.NormFloat64()+1
		if absent {
			odds -= 2
		}
		trials = append(trials, trial{judge: judge, absent: absent, matches: []search.Match{{Odds: odds}}, right: []bool{!absent}})
	}
	weights := fit(trials)
	for odds, want := range map[float64]float64{0: 1 - realAbsentShare, -1.1: 0.5} {
		choices, _ := judge.Choices([]search.Match{{Odds: odds}}, 0, false)
		assert.InDelta(t, want, weights.Chances(choices)[0], 0.04)
	}
}
