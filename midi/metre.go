package midi

import (
	"cmp"
	"math"
	"slices"
)

const (
	maxBarRuns   = 1 << 16
	maxBarNumber = 1 << 30
	shortestBeat = 128 // as the lower figure of a time signature

	// roundingSlack absorbs floating-point error in quarter notes and seconds.
	roundingSlack = 1e-6
	// metreSlack, in quarter notes, moves a time signature that just misses a bar line onto it.
	metreSlack = 0.1
)

// placeBars lays bars from the start of the file to its end, a run at a time. A time signature in mid-bar cuts that bar short.
func (r *reader) placeBars() (bars Bars, metres []Metre) {
	c := &r.clock
	changes, number := joinSplitBars(inForce(c, r.metres)), 1
	if hasUpbeat(changes) {
		changes, number = changes[1:], 0
		changes[0].at -= changes[0].barQuarters()
	}
	var metre signature
	end := c.quarters(r.lastTick)
	for at := changes[0].at; len(bars) < maxBarRuns && len(metres) < maxBarRuns; {
		start, before := c.secondsOfQuarter(at), metre
		if start > MaxDuration {
			return bars, metres
		}
		for len(changes) > 0 && changes[0].at <= at+metreSlack {
			metre, changes = changes[0], changes[1:]
		}
		if len(r.metres) > 0 && !metre.sameMetre(before) {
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
			return bars, metres
		}
		if float64(number)+count > maxBarNumber {
			break
		}
		number += int(count)
	}
	r.damage |= tooManyBars
	return bars, metres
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

// signature is a time signature and its place, which is known in ticks first and in quarter notes later.
type signature struct {
	tick        int64
	at          float64
	beats, unit int
}

var commonTime = signature{beats: 4, unit: 4}

func (s signature) barQuarters() float64 { return 4 * float64(s.beats) / float64(s.unit) }

func (s signature) sameMetre(other signature) bool {
	return s.beats == other.beats && s.unit == other.unit
}

// barsUntil counts the bars from the signature to a position. The last may be cut short.
func (s signature) barsUntil(at float64) float64 {
	return math.Ceil((at - s.at - metreSlack) / s.barQuarters())
}

// inForce sorts time signatures and places them. The result starts at 0, and has one at most in any place.
func inForce(c *clock, signatures []signature) []signature {
	slices.SortStableFunc(signatures, func(a, b signature) int { return cmp.Compare(a.tick, b.tick) })
	placed := append(make([]signature, 0, len(signatures)+1), commonTime)
	for _, s := range signatures {
		s.at = c.quarters(s.tick)
		if last := &placed[len(placed)-1]; s.at <= last.at+metreSlack {
			last.beats, last.unit = s.beats, s.unit
		} else {
			placed = append(placed, s)
		}
	}
	return placed
}

// joinSplitBars drops the time signatures that only cut one bar in two, as notation programs write
// them where a repeat sign falls in mid-bar.
func joinSplitBars(signatures []signature) []signature {
	joined := signatures[:0]
	for len(signatures) > 0 {
		next := 1 + splitters(signatures)
		joined, signatures = append(joined, signatures[0]), signatures[next:]
	}
	return joined
}

// splitters counts the signatures after the first that only split its last bar in two.
func splitters(signatures []signature) int {
	metre := signatures[0]
	for after := 2; after <= 3 && after < len(signatures); after++ {
		end := signatures[after].at
		bars := metre.barsUntil(end)
		lastBar := metre.at + (bars-1)*metre.barQuarters()
		if math.Abs(lastBar+metre.barQuarters()-end) > metreSlack || signatures[1].at < lastBar-metreSlack {
			continue
		}
		pieces := metre.barsUntil(signatures[1].at) - (bars - 1)
		for i := 1; i < after; i++ {
			pieces += signatures[i].barsUntil(signatures[i+1].at)
		}
		if pieces == 2 {
			return after - 1
		}
	}
	return 0
}

// hasUpbeat reports whether the first bar is only the end of a bar of the metre that follows it. In music
// that keeps changing its metre, a first bar that is just a little shorter than the second is a whole one.
func hasUpbeat(signatures []signature) bool {
	if len(signatures) < 2 {
		return false
	}
	first, metre := signatures[0], signatures[1]
	if first.barsUntil(metre.at) > 1 || metre.at > metre.barQuarters()-metreSlack {
		return false
	}
	change := slices.IndexFunc(signatures[1:], func(s signature) bool { return !s.sameMetre(metre) })
	settles := change < 0 || metre.barsUntil(signatures[1+change].at) > 1
	return settles || first.sameMetre(metre) || 2*metre.at <= metre.barQuarters()
}
