package sheet

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"sort"

	"melodyfind/midi"
)

// Tempos in quarter notes a minute. The default is MIDI's, and one outside the range is a slip.
const defaultTempo, slowestTempo, quickestTempo = 120, 4, 2000

// clock is the stretches of steady tempo, in order. The first starts at 0.
type clock []stretch

type stretch struct{ quarters, seconds, tempo float64 }

// newClock takes the tempo marks of all routes. After a leap the tempo is the one in force where it lands.
func newClock(routes []*route) clock {
	c := clock{{tempo: defaultTempo}}
	for i, r := range routes {
		if i > 0 && r == routes[0] {
			continue
		}
		inForce := 0.0
		for bar, starts := range r.starts {
			marks := slices.DeleteFunc(slices.Clone(r.bars[bar].Tempos), func(t Tempo) bool {
				return !(t.At >= 0 && t.QuartersAMinute >= slowestTempo && t.QuartersAMinute <= quickestTempo)
			})
			if inForce > 0 && len(starts) > 1 && i == 0 {
				marks = slices.Insert(marks, 0, Tempo{0, inForce})
			}
			for _, mark := range marks {
				for _, start := range starts {
					c = append(c, stretch{quarters: start + mark.At, tempo: mark.QuartersAMinute})
				}
				inForce = mark.QuartersAMinute
			}
		}
	}
	slices.SortStableFunc(c, func(a, b stretch) int { return cmp.Compare(a.quarters, b.quarters) })
	for i := 1; i < len(c); i++ {
		c[i].seconds = c[i-1].secondsAt(c[i].quarters)
	}
	return c
}

func (s stretch) secondsAt(quarters float64) float64 {
	return s.seconds + (quarters-s.quarters)*60/s.tempo
}

// seconds carries the opening tempo back to before the start, where the bar of an upbeat begins.
func (c clock) seconds(quarters float64) float64 {
	return c[sort.Search(len(c), func(i int) bool { return c[i].quarters > max(quarters, 0) })-1].secondsAt(quarters)
}

// metred is a bar with the metre that is in force, if any, and its printed number.
type metred struct {
	quarters, full      float64
	beats, unit, number int
}

// completes reports whether a bar is the rest of the one before it, as at a repeat sign in mid-bar.
func (m metred) completes(before metred) bool {
	return m.quarters < m.full-slack && math.Abs(before.quarters+m.quarters-m.full) < slack
}

func (r *route) metred() []metred {
	const mostBeats, shortestUnit, highestNumber = 255, 128, 1 << 24 // the first two are MIDI's
	all, last := make([]metred, len(r.bars)), metred{}
	for i, b := range r.bars {
		m := metred{quarters: b.Quarters, full: b.Quarters, beats: last.beats, unit: last.unit, number: last.number + 1}
		if b.Beats > 0 && b.Beats <= mostBeats && b.Unit <= shortestUnit && bits.OnesCount(uint(b.Unit)) == 1 && b.Unit > 0 {
			m.beats, m.unit = b.Beats, b.Unit
		}
		if m.unit > 0 {
			m.full = 4 * float64(m.beats) / float64(m.unit)
		} else {
			m.beats = int(min(max(math.Round(b.Quarters), 1), mostBeats))
		}
		switch {
		case b.Numbered && b.Number >= 0 && b.Number < highestNumber:
			m.number = b.Number
		case i == 0 && m.quarters < m.full-slack, m.completes(last), m.quarters == 0:
			m.number--
		}
		if all[i] = m; m.number == last.number && i > 0 {
			m.quarters += last.quarters
		}
		last = m
	}
	return all
}

// placeBars gives a score its bars, their printed numbers and its metres.
func (r *route) placeBars(score *midi.Score, c clock) {
	var last metred
	all, now, number := r.metred(), 0.0, 0
	for _, bar := range r.order {
		m, start, isFirst := all[bar], now, len(score.Bars) == 0
		now += m.quarters
		fits := m.number == last.number && last.quarters+m.quarters < m.full+slack
		if m.quarters < slack || !isFirst && (fits || m.completes(last) && m.number != last.number+1) {
			last.quarters += m.quarters
			continue
		}
		if number++; isFirst && m.quarters < m.full-slack && len(r.order) > 1 { // an upbeat
			start, number, m.quarters = now-m.full, 0, m.full
		}
		run := midi.BarRun{Start: c.seconds(start), Number: number, Beats: m.beats}
		if run.Length = c.seconds(start+max(m.full, m.quarters)) - run.Start; !(run.Start+run.Length <= midi.MaxDuration) {
			return
		}
		if isFirst || !goesOn(score.Bars[len(score.Bars)-1], run) {
			score.Bars = append(score.Bars, run)
		}
		if score.Numbering.Printed(number) != m.number {
			score.Numbering = append(score.Numbering, midi.BarNumber{Bar: number, Printed: m.number})
		}
		if m.unit > 0 && (m.beats != last.beats || m.unit != last.unit) {
			score.Metres = append(score.Metres, midi.Metre{Start: max(run.Start, 0), Beats: m.beats, Unit: m.unit})
		}
		last = m
	}
}

// goesOn reports whether a run already puts a bar in its place.
func goesOn(run, bar midi.BarRun) bool {
	const rounding = 1e-6 // seconds
	expected := run.Start + float64(bar.Number-run.Number)*run.Length
	return run.Beats == bar.Beats && math.Abs(run.Length-bar.Length) < rounding && math.Abs(expected-bar.Start) < rounding
}
