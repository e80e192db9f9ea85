package pitch_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/testkit/testtunes"
)

func TestATrackWithoutASoundStepHasAnErrorAndNoNotes(t *testing.T) {
	track := testtunes.Singer{}.Track(testtunes.Random(1, 10))
	require.NoError(t, track.Check())
	for _, track.Step = range []float64{0, -1, 1e-30, math.NaN(), math.Inf(1)} {
		assert.ErrorContains(t, track.Check(), "between its frames")
		assert.Empty(t, track.Notes())
	}
}
