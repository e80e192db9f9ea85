package sketch

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func stepsOf(pace float64, intervals ...float64) (steps []Step) {
	for i, interval := range intervals {
		steps = append(steps, Step{IntervalCode(interval), TimeCode(pace * float64(1+i%2))})
	}
	return steps
}

func TestDistanceGrowsWithDifference(t *testing.T) {
	steps, limits := stepsOf(0.3, 2, 2, -4, 7, -2, -1), Limits{Interval: 10, Time: 8, Position: 6, Tempo: 7, Tune: 9}
	probe := NewProbe(steps, 0, limits)
	own := int(probe.Distance(Of(Stretch{Steps: steps, Tune: 15})))
	assert.LessOrEqual(t, own, 5, "only what rounding the rhythm costs")
	further := func(s Stretch) int { return int(probe.Distance(Of(s))) - own }
	assert.Equal(t, 6, further(Stretch{Steps: steps, Position: 500, Tune: 15}), "later in its line")
	assert.Equal(t, 9, further(Stretch{Steps: steps}), "accompaniment")
	leap := stepsOf(0.3, 2, 2, -4, 7, -2, 12)
	assert.Equal(t, 10, further(Stretch{Steps: leap, Tune: 15}), "one wrong interval, however wrong")
	assert.EqualValues(t, own, probe.Or(NewProbe(leap, 0, limits)).Distance(Of(Stretch{Steps: leap, Tune: 15})), "unless both will do")
	assert.Less(t, further(Stretch{Steps: stepsOf(0.38, 2, 2, -4, 7, -2, -1), Tune: 15}), 4, "a little slower")
	assert.GreaterOrEqual(t, further(Stretch{Steps: stepsOf(0.08, 2, 2, -4, 7, -2, -1), Tune: 15}), 7, "far quicker")
	assert.Greater(t, further(Stretch{Steps: stepsOf(0.3, 5, 7, -12, 2, -7, -5), Tune: 15}), 50, "the same contour")
}

func TestASieveLetsPassWhatFitsIt(t *testing.T) {
	for wanted := -127; wanted <= 127; wanted++ {
		exactly, roughly := Sieve{Intervals: []int{wanted}}.Probe(), Sieve{Intervals: []int{wanted}, Directions: true}.Probe()
		for written := -127; written <= 127 && wanted != 0; written++ {
			s := Of(Stretch{Steps: []Step{StepOf(0, uint8(written), 0)}})
			if written == wanted || written != 0 && max(wanted, -wanted) <= 5 {
				require.Equal(t, written == wanted, exactly.Distance(s) == 0, "%d for %d", written, wanted)
			}
			require.True(t, written == 0 || (written*wanted > 0) == (roughly.Distance(s) == 0), "%d for %d", written, wanted)
		}
	}
	for written, passes := range map[uint8]bool{65: true, 53: true, 55: false} {
		s := Of(Stretch{Steps: []Step{StepOf(60, written, 0)}})
		assert.Equal(t, passes, Sieve{Intervals: []int{5}, EitherWay: 1}.Probe().Distance(s) == 0, "to %d", written)
	}
	probe := Sieve{Repeated: 0b110001, Single: 0b0010}.Probe()
	for repeats := range uint8(16) {
		assert.Equal(t, repeats&0b11 == 0b01, probe.Distance(Of(Stretch{Repeats: repeats})) == 0)
	}
}

func TestBlocksHoldALaneInEachHalfOfARow(t *testing.T) {
	var block Block
	block.Set(3, Of(Stretch{Steps: stepsOf(0.3, -1, 2), Position: 5, Repeats: 2, Tune: 9}))
	var column []uint8
	for _, row := range block {
		column = append(column, row[3])
	}
	assert.Equal(t, []uint8{0x97, 0, 0, 0, 0, 0, 0x20, 0x59}, column)
}
