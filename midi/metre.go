package midi

import (
	"cmp"
	"math"
	"slices"
)

const (
	maxBarRuns   = 1 << 16
	maxBarNumber = 1 << 30

	// metreSlack, in quarter notes, moves a time signature that just misses a bar line onto it.
	metreSlack = 0.1
	// roundingSlack absorbs floating-point error in quarter notes and seconds.
	roundingSlack = 1e-6
)

type metreChange struct {
	tick        int64
	beats       int
	barQuarters float64
}

func parseMetre(tick int64, body []byte) (metreChange, bool) {
	const shortestBeat = 7 // as a power of two: a 128th note
	if len(body) < 2 || body[0] == 0 || body[1] > shortestBeat {
		return metreChange{}, false
	}
	return metreChange{tick, int(body[0]), 4 * float64(body[0]) / float64(int(1)<<body[1])}, true
}

// placeBars lays bars from the start of the file to lastTick, a run at a time. A time signature in
// mid-bar cuts that bar short. complete is false if a limit was reached first.
func placeBars(c *clock, changes []metreChange, lastTick int64) (bars Bars, complete bool) {
	slices.SortStableFunc(changes, func(a, b metreChange) int { return cmp.Compare(a.tick, b.tick) })
	metre := metreChange{beats: 4, barQuarters: 4}
	end := c.quarters(lastTick)
	for at, number := 0.0, 1; len(bars) < maxBarRuns; {
		for len(changes) > 0 && c.quarters(changes[0].tick) <= at+metreSlack {
			metre, changes = changes[0], changes[1:]
		}
		nextMetre := math.Inf(1)
		if len(changes) > 0 {
			nextMetre = c.quarters(changes[0].tick)
		}
		start := c.secondsOfQuarter(at)
		length := c.secondsOfQuarter(at+metre.barQuarters) - start
		if start > MaxDuration {
			return bars, true
		}
		bars = bars.with(BarRun{Start: start, Length: max(length, roundingSlack), Number: number, Beats: metre.beats})

		steadyUntil := min(nextMetre, c.nextTempoChange(at))
		count := max(1, math.Floor((steadyUntil-at+roundingSlack)/metre.barQuarters))
		if at += count * metre.barQuarters; at > nextMetre+metreSlack {
			at = nextMetre
		}
		if at >= end {
			return bars, true
		}
		if float64(number)+count > maxBarNumber {
			break
		}
		number += int(count)
	}
	return bars, false
}

// nextTempoChange returns the position in quarter notes of the first change after a position, or infinity.
func (c *clock) nextTempoChange(quarters float64) float64 {
	if next := c.spanOfQuarter(quarters+roundingSlack) + 1; next < len(c.spans) {
		return c.spans[next].quarters
	}
	return math.Inf(1)
}

// with appends a run, unless the last one already puts its bars in the same places.
func (b Bars) with(run BarRun) Bars {
	if len(b) > 0 {
		last := b[len(b)-1]
		expectedStart := last.Start + float64(run.Number-last.Number)*last.Length
		if last.Beats == run.Beats && math.Abs(last.Length-run.Length) < roundingSlack/100 && math.Abs(expectedStart-run.Start) < roundingSlack {
			return b
		}
	}
	return append(b, run)
}
