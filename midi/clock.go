package midi

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

const (
	smpteFlag             = 0x8000
	defaultQuarterSeconds = 0.5
)

type tempoChange struct {
	tick           int64
	quarterSeconds float64
}

// span is a stretch of steady tempo, placed in ticks, seconds and quarter notes.
type span struct {
	tick                        int64
	seconds, quarters           float64
	tickSeconds, quarterSeconds float64
}

func (s *span) secondsAt(tick int64) float64 {
	return s.seconds + float64(tick-s.tick)*s.tickSeconds
}

func (s *span) quartersAt(tick int64) float64 {
	return s.quarters + float64(tick-s.tick)*s.tickSeconds/s.quarterSeconds
}

// clock converts between ticks, seconds and quarter notes.
type clock struct {
	spans []span
	last  int // the span of the latest look-up, which the next is likely to want too
}

func (c *clock) set(h header, tempos []tempoChange) {
	slices.SortStableFunc(tempos, func(a, b tempoChange) int { return cmp.Compare(a.tick, b.tick) })
	c.spans = append(slices.Grow(c.spans[:0], len(tempos)+1), span{tickSeconds: h.tickSeconds(defaultQuarterSeconds), quarterSeconds: defaultQuarterSeconds})
	for _, tempo := range tempos {
		previous := &c.spans[len(c.spans)-1]
		next := span{
			tick: tempo.tick, seconds: previous.secondsAt(tempo.tick), quarters: previous.quartersAt(tempo.tick),
			tickSeconds: h.tickSeconds(tempo.quarterSeconds), quarterSeconds: tempo.quarterSeconds,
		}
		if next.tick == previous.tick {
			*previous = next
		} else if next.quarterSeconds != previous.quarterSeconds {
			c.spans = append(c.spans, next)
		}
	}
}

// tickSeconds is the length of a tick. In SMPTE time it does not depend on the tempo.
func (h header) tickSeconds(quarterSeconds float64) float64 {
	if h.division&smpteFlag == 0 {
		return quarterSeconds / float64(h.division)
	}
	framesPerSecond := -float64(int8(h.division >> 8))
	if framesPerSecond == 29 { // drop frame
		framesPerSecond = 30000.0 / 1001
	}
	return 1 / (framesPerSecond * float64(h.division&0xff))
}

func (c *clock) spanAt(tick int64) *span {
	if tick < c.spans[c.last].tick || c.last+1 < len(c.spans) && tick >= c.spans[c.last+1].tick {
		c.last = sort.Search(len(c.spans), func(i int) bool { return c.spans[i].tick > tick }) - 1
	}
	return &c.spans[c.last]
}

func (c *clock) seconds(tick int64) float64  { return c.spanAt(tick).secondsAt(tick) }
func (c *clock) quarters(tick int64) float64 { return c.spanAt(tick).quartersAt(tick) }

// spanOfQuarter returns the index of the span that holds a position given in quarter notes.
// The first span also holds what comes before the file.
func (c *clock) spanOfQuarter(quarters float64) int {
	return max(0, sort.Search(len(c.spans), func(i int) bool { return c.spans[i].quarters > quarters })-1)
}

func (c *clock) secondsOfQuarter(quarters float64) float64 {
	s := &c.spans[c.spanOfQuarter(quarters)]
	return s.seconds + (quarters-s.quarters)*s.quarterSeconds
}

// nextTempoChange returns the position in quarter notes of the first change after a position, or infinity.
func (c *clock) nextTempoChange(quarters float64) float64 {
	if next := c.spanOfQuarter(quarters+roundingSlack) + 1; next < len(c.spans) {
		return c.spans[next].quarters
	}
	return math.Inf(1)
}
