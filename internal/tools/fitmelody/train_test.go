package main

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"melodyfind/internal/melody/net"
	"melodyfind/internal/testkit/testtunes"
	"melodyfind/midi"
)

func TestTrainingLearnsWhatNoStraightLineCan(t *testing.T) {
	random, data := rand.New(rand.NewPCG(1, 2)), samples{inputs: 2}
	for range 30_000 {
		x, y := float32(random.NormFloat64()), float32(random.NormFloat64())
		data.values, data.labels = append(data.values, x, y), append(data.labels, x*y > 0)
	}
	layers := train(&data, random).Layers()
	for _, point := range [][]float32{{1, 1}, {-1, 1}, {1, -1}, {-0.5, -2}} {
		assert.Equal(t, point[0]*point[1] > 0, layers.Odds(point, new(net.Activity)) > 0, point)
	}
}

func TestAHeldOutScoreDoesNotGiveItsTuneAway(t *testing.T) {
	tune := testtunes.Random(1, 60)
	score := &midi.Score{Parts: []midi.Part{{Name: "Bass", Notes: testtunes.Transposed(testtunes.Random(2, 60), -24)}, {Name: "Melody", Notes: tune}}}
	assert.Equal(t, 1, tunePart(score))
	for _, e := range examplesOf(score, 1, "", true, rand.New(rand.NewPCG(1, 2))) {
		assert.Equal(t, -1, tunePart(e.score))
		_, _, f1 := e.judge(tune[:30])
		assert.InDelta(t, 2.0/3, f1, 1e-9)
	}
}
