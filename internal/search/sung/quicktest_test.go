package sung

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/testkit/testcatalog"
	"melodyfind/internal/testkit/testtunes"
)

func TestTheQuickTestPrefersTheRightPlaceAndFindsItsKey(t *testing.T) {
	for seed := range 20 {
		tune := testtunes.Random(seed, 80)
		track := testtunes.Singer{Error: 0.3}.Track(testtunes.Transposed(testtunes.Retimed(tune[30:48], 0, 1.2), -7))
		quick := newQuickTester(testcatalog.Of(t, tune).NewReader(), newHum(track))
		right := guess{slot: 30, pace: 1.15}
		require.True(t, quick.test(&right))
		assert.InDelta(t, float64(tune[30].Pitch)-7, right.pitchOf(tune[30].Pitch, 0), 1)
		for slot := range tune {
			if wrong := (guess{slot: slot, pace: 1.15}); (slot < 24 || slot > 36) && quick.test(&wrong) {
				require.Less(t, right.cost, wrong.cost, "seed %d, slot %d", seed, slot)
			}
		}
		assert.False(t, quick.test(&guess{slot: 78, pace: 1.15}), "the line ends as the hum begins")
	}
}
