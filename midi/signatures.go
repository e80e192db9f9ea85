package midi

import (
	"cmp"
	"math"
	"slices"
)

// metreSlack, in quarter notes, moves a time signature that just misses a bar line onto it.
const metreSlack = 0.1

// signature is a time signature and its place, which is known in ticks first and in quarter notes later.
type signature struct {
	tick        int64
	at          float64
	beats, unit int
}

var commonTime = signature{beats: 4, unit: 4}

const shortestBeat = 128 // as the lower figure of a time signature

func parseSignature(tick int64, body []byte) (signature, bool) {
	if len(body) < 2 || body[0] == 0 || 1<<min(body[1], 8) > shortestBeat {
		return signature{}, false
	}
	return signature{tick: tick, beats: int(body[0]), unit: 1 << body[1]}, true
}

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
