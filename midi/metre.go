package midi

import "math"

const (
	maxBarRuns   = 1 << 16
	maxBarNumber = 1 << 30

	// roundingSlack absorbs floating-point error in quarter notes and seconds.
	roundingSlack = 1e-6
)

// placeBars lays bars from the start of the file to lastTick, a run at a time. A time signature in
// mid-bar cuts that bar short. complete is false if a limit was reached first.
func placeBars(c *clock, stated []signature, lastTick int64) (bars Bars, metres []Metre, complete bool) {
	changes, number := joinSplitBars(inForce(c, stated)), 1
	if hasUpbeat(changes) {
		changes, number = changes[1:], 0
		changes[0].at -= changes[0].barQuarters()
	}
	var metre signature
	end := c.quarters(lastTick)
	for at := changes[0].at; len(bars) < maxBarRuns && len(metres) < maxBarRuns; {
		start, before := c.secondsOfQuarter(at), metre
		if start > MaxDuration {
			return bars, metres, true
		}
		for len(changes) > 0 && changes[0].at <= at+metreSlack {
			metre, changes = changes[0], changes[1:]
		}
		if len(stated) > 0 && !metre.sameMetre(before) {
			metres = append(metres, Metre{Start: max(start, 0), Beats: metre.beats, Unit: metre.unit})
		}
		nextMetre := math.Inf(1)
		if len(changes) > 0 {
			nextMetre = changes[0].at
		}
		length := c.secondsOfQuarter(at+metre.barQuarters()) - start
		bars = bars.with(BarRun{Start: start, Length: max(length, roundingSlack), Number: number, Beats: metre.beats})

		steadyUntil := min(nextMetre, c.nextTempoChange(at))
		count := max(1, math.Floor((steadyUntil-at+roundingSlack)/metre.barQuarters()))
		if at += count * metre.barQuarters(); at > nextMetre+metreSlack {
			at = nextMetre
		}
		if at >= end {
			return bars, metres, true
		}
		if float64(number)+count > maxBarNumber {
			break
		}
		number += int(count)
	}
	return bars, metres, false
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
