package main

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"melodyfind/internal/motif"
)

func TestCompare(t *testing.T) {
	established, complete := compare(pattern{{0, 10}, {20, 30}}, pattern{{0, 8}, {25, 30}, {40, 50}})
	assert.InDelta(t, 0.8, established, 1e-9)
	assert.InDelta(t, 0.4, complete, 1e-9)
}

func TestFitWeighsOnlyTheTraitThatTellsTheMarked(t *testing.T) {
	l := lesson{weight: 50, traits: []motif.Traits{{1, 1}, {1, 0}, {0, 1}, {0, 0}}, stands: []float64{1, 1, 1, 1}}
	l.merits = [][]merit{{{0, 1}}, {{1, 1}}}
	weights := fit([]lesson{l})
	assert.Greater(t, weights[0], 2.0)
	assert.InDelta(t, 0, weights[1], 1e-6)
}
