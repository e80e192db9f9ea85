package midi

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"sort"

	"gitlab.com/gomidi/midi/v2/smf"
)

const (
	writtenDivision = 960
	// The quarter notes that Write can give, in seconds. The slowest is the most that a tempo event holds.
	quickestQuarter, slowestQuarter = 0.01, (1<<24 - 1) / 1e6
	// longestTick keeps the rounding of a time below a millisecond.
	longestTick = 0.0015
	mostBeats   = 255
)

// conductor turns a score's bars into the tempos and time signatures of a file, and its times into ticks.
type conductor struct {
	division int
	spans    []span
	messages []timedMessage
}

// barredRun is a run of bars with its whole time signature.
type barredRun struct {
	BarRun
	metre signature
}

func (r barredRun) quarterSeconds() float64 {
	exact := min(max(r.Length/r.metre.barQuarters(), quickestQuarter), slowestQuarter)
	return math.Round(exact*1e6) / 1e6
}

func newConductor(bars Bars, metres []Metre) (*conductor, error) {
	runs, err := barredRuns(bars, metres)
	if err != nil {
		return nil, err
	}
	c := &conductor{division: writtenDivision}
	for _, run := range runs {
		for run.quarterSeconds()/float64(c.division) > longestTick {
			c.division *= 2
		}
	}
	var metre signature
	for i, run := range runs {
		var tick int64
		if i > 0 {
			tick = c.tickOf(run.Start)
		}
		c.setTempo(tick, run.quarterSeconds())
		if i == 0 { // the file starts here, wherever the run did
			tick = c.writeUpbeat(runs)
		}
		barTicks := int64(run.metre.barQuarters() * float64(c.division))
		if i == 0 || !run.metre.sameMetre(metre) || !isNearMultiple(tick-metre.tick, barTicks) {
			metre, metre.tick = run.metre, tick
			c.writeSignature(metre)
		}
	}
	return c, nil
}

// isNearMultiple allows for the rounding of tempos and ticks.
func isNearMultiple(ticks, of int64) bool { return (ticks+of/100)%of <= of/50 }

// barredRuns checks the bars and returns those that reach past 0. Without any, the metres go at MIDI's default tempo.
func barredRuns(bars Bars, metres []Metre) (runs []barredRun, _ error) {
	derived := Bars{defaultBars}
	for i, m := range metres {
		if m.Beats < 1 || m.Beats > mostBeats || m.Unit < 1 || m.Unit > shortestBeat || bits.OnesCount(uint(m.Unit)) != 1 {
			return nil, fmt.Errorf("MIDI has no time signature of %d/%d", m.Beats, m.Unit)
		}
		if !isTime(math.Abs(m.Start)) || i > 0 && m.Start < metres[i-1].Start {
			return nil, fmt.Errorf("a time signature at %g seconds is out of order or range", m.Start)
		}
		length := signature{beats: m.Beats, unit: m.Unit}.barQuarters() * defaultQuarterSeconds
		derived = append(derived, BarRun{Start: max(m.Start, 0), Length: length, Beats: m.Beats})
	}
	if len(bars) == 0 {
		bars = derived
	}
	unit := commonTime.unit
	for i, run := range bars {
		switch {
		case !(run.Length > 0) || math.IsInf(run.Length, 0) || run.Beats < 1 || run.Beats > mostBeats:
			return nil, fmt.Errorf("a bar cannot have %d beats in %g seconds", run.Beats, run.Length)
		case !isTime(math.Abs(run.Start)) || i > 0 && run.Start < bars[i-1].Start:
			return nil, fmt.Errorf("a bar at %g seconds is out of order or range", run.Start)
		case run.Start <= barLineSlack:
			runs = runs[:0]
		}
		for ; len(metres) > 0 && metres[0].Start <= max(run.Start, 0)+barLineSlack; metres = metres[1:] {
			unit = metres[0].Unit
		}
		runs = append(runs, barredRun{run, signature{beats: run.Beats, unit: unit}})
	}
	return runs, nil
}

// writeUpbeat gives what comes before the first bar line a time signature of its own, as notation programs
// do, and returns the tick of that line. An upbeat that no signature measures is a bar cut short.
func (c *conductor) writeUpbeat(runs []barredRun) int64 {
	first := runs[0]
	line := first.Start - math.Floor((first.Start+barLineSlack)/first.Length)*first.Length
	if line <= barLineSlack {
		return 0
	}
	if len(runs) > 1 {
		line = min(line, runs[1].Start)
	}
	upbeat, ticks := first.metre, c.tickOf(line)
	const shortestUpbeatUnit = 32
	for unit := upbeat.unit; unit <= shortestUpbeatUnit; unit *= 2 {
		beatTicks := int64(4 * c.division / unit)
		beats := (ticks + beatTicks/2) / beatTicks
		if miss := float64(ticks-beats*beatTicks) * c.spans[0].tickSeconds; beats > 0 && beats <= mostBeats && math.Abs(miss) <= barLineSlack {
			upbeat, ticks = signature{beats: int(beats), unit: unit}, beats*beatTicks
			break
		}
	}
	c.writeSignature(upbeat)
	return ticks
}

func (c *conductor) writeSignature(s signature) {
	const clocksAClick, thirtySecondsAQuarter = 24, 8
	c.messages = append(c.messages, timedMessage{s.tick, smf.MetaTimeSig(uint8(s.beats), uint8(s.unit), clocksAClick, thirtySecondsAQuarter)})
}

func (c *conductor) setTempo(tick int64, quarterSeconds float64) {
	next := span{tick: tick, tickSeconds: quarterSeconds / float64(c.division), quarterSeconds: quarterSeconds}
	if len(c.spans) > 0 {
		last := &c.spans[len(c.spans)-1]
		if last.quarterSeconds == quarterSeconds {
			return
		}
		next.seconds = last.secondsAt(tick)
	}
	c.spans = append(c.spans, next)
	microseconds := binary.BigEndian.AppendUint32(nil, uint32(math.Round(quarterSeconds*1e6)))
	c.messages = append(c.messages, timedMessage{tick, smf.MetaUndefined(metaTempo, microseconds[1:])})
}

func (c *conductor) tickOf(seconds float64) int64 {
	s := &c.spans[max(0, sort.Search(len(c.spans), func(i int) bool { return c.spans[i].seconds > seconds })-1)]
	return s.tick + max(0, int64(math.Round((seconds-s.seconds)/s.tickSeconds)))
}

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
