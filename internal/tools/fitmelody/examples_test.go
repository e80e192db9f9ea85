package main

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"melodyfind/internal/testkit/testtunes"
	"melodyfind/midi"
)

func TestAHeldOutScoreDoesNotGiveItsTuneAway(t *testing.T) {
	line := testtunes.Random(1, 60)
	score := &midi.Score{Parts: []midi.Part{{Name: "Bass", Notes: testtunes.Transposed(testtunes.Random(2, 60), -24)}, {Name: "Melody", Notes: line}}}
	assert.Equal(t, 1, melodyPart(score))
	for _, e := range examplesOf(score, 1, "", true, rand.New(rand.NewPCG(1, 2))) {
		assert.Equal(t, -1, melodyPart(e.score))
		_, _, f1 := e.judge(line[:30])
		assert.InDelta(t, 2.0/3, f1, 1e-9)
	}
}
