package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestCompare(t *testing.T) {
	established, complete := compare(pattern{{0, 10}, {20, 30}}, pattern{{0, 8}, {25, 30}, {40, 50}})
	assert.InDelta(t, 0.8, established, 1e-9)
	assert.InDelta(t, 0.4, complete, 1e-9)
}
