package parallel

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestSpansCoverEverythingOnce(t *testing.T) {
	for _, n := range []int{0, 1, 9, 10, 1000, 1001} {
		visits, spans := make([]int, n), Split(n, 10)
		Each(len(spans), func(s int) {
			for i := spans[s].From; i < spans[s].To; i++ {
				visits[i]++
			}
		})
		assert.Equal(t, slices.Repeat([]int{1}, n), visits)
	}
}
