package staff

import (
	"fmt"
	"math"
	"sort"

	"melodyfind/midi"
)

// wholeTicks is the length of a whole note. It divides into 64ths and their triplets.
const wholeTicks = 192

// metre is a time signature as it is felt.
type metre struct{ beats, unit int }

// metreAt falls back on the beats of a bar, which are all that an index of format 1 knows.
func metreAt(metres []midi.Metre, time float64, beats int) metre {
	if next := sort.Search(len(metres), func(i int) bool { return metres[i].Start > time }); next > 0 {
		return metre{metres[next-1].Beats, metres[next-1].Unit}
	}
	if beats > 3 && beats%3 == 0 {
		return metre{beats, 8}
	}
	return metre{beats, 4}
}

func (m metre) String() string { return fmt.Sprintf("%d/%d", m.beats, m.unit) }

func (m metre) isWritable() bool {
	return m.beats >= 1 && m.beats <= 32 && m.unit >= 1 && m.unit <= 32 && m.unit&(m.unit-1) == 0
}

func (m metre) isCompound() bool { return m.unit >= 8 && m.beats%3 == 0 }

func (m metre) barTicks() int { return m.beats * wholeTicks / m.unit }

// beatTicks is a quarter note even in 2/2, since eighths and triplets are grouped by that.
func (m metre) beatTicks() int {
	if m.isCompound() {
		return 3 * wholeTicks / m.unit
	}
	return wholeTicks / max(m.unit, 4)
}

// beat is one beat, in seconds and in ticks.
type beat struct {
	start, length float64
	tick, ticks   int // from the first beat
	bar, inBar    int // its bar's number, and the ticks from the bar line
	metre         metre
	division      int // into how many equal parts its notes fall
}

func (b beat) end() int { return b.tick + b.ticks }

func (b beat) isTriplet() bool { return !b.metre.isCompound() && b.division%3 == 0 }

// wholeBar returns a bar as it would be if it were whole, which an upbeat is not.
func wholeBar(bars midi.Bars, bar int) midi.BarRun {
	run := midi.BarRun{Length: bars.Start(2), Number: 1, Beats: 4}
	if len(bars) > 0 {
		run = bars[max(0, sort.Search(len(bars), func(i int) bool { return bars[i].Number > bar })-1)]
	}
	run.Start, run.Number = run.Start+float64(bar-run.Number)*run.Length, bar
	return run
}

func wholeBarAt(bars midi.Bars, time float64) midi.BarRun {
	bar, _ := bars.At(time)
	return wholeBar(bars, bar)
}

// placeOf returns the beat that holds a time, and how far into it the time is. It fails in a metre that cannot be written.
func placeOf(p Passage, time float64) (b beat, phase float64, ok bool) {
	beats := beatsOfBar(p, wholeBarAt(p.Bars, time).Number, 0)
	if beats == nil {
		return b, 0, false
	}
	at, phase := beatAt(beats, time)
	return beats[at], phase, true
}

// beatsOfBar returns nil for a metre that cannot be written.
func beatsOfBar(p Passage, bar, tick int) (beats []beat) {
	whole := wholeBar(p.Bars, bar)
	start, end := whole.Start, wholeBar(p.Bars, bar+1).Start // a change of metre may cut the bar short
	m := metreAt(p.Metres, max(0, (start+end)/2), whole.Beats)
	if !m.isWritable() || !(end > start) {
		return nil
	}
	size := m.beatTicks()
	length := whole.Length * float64(size) / float64(m.barTicks())
	for inBar := 0; inBar == 0 || inBar < m.barTicks() && start+length*(float64(inBar/size)+0.1) < end; inBar += size {
		beats = append(beats, beat{
			start: start + length*float64(inBar/size), length: length, tick: tick + inBar, ticks: size,
			bar: bar, inBar: inBar, metre: m, division: 1,
		})
	}
	return beats
}

// beatsOver returns the beats of the passage's bars and of one on either side, where an early or late note may belong.
func beatsOver(p Passage) (beats []beat) {
	first, _ := p.Bars.At(p.Notes[0].Start)
	last, _ := p.Bars.At(p.Notes[len(p.Notes)-1].Start)
	saysNothing := wholeBar(p.Bars, first).Beats == 1 && wholeBar(p.Bars, last).Beats == 1 // as a file in 1/4 does of the metre
	if saysNothing || last-first >= mostBars {
		return nil
	}
	for bar, tick := first-1, 0; bar <= last+1; bar++ {
		more := beatsOfBar(p, bar, tick)
		if more == nil {
			return nil
		}
		beats, tick = append(beats, more...), more[len(more)-1].end()
	}
	return beats
}

// beatAt returns the beat that holds a time, or the nearest, and how far into it the time is, from 0 to 1.
func beatAt(beats []beat, time float64) (at int, phase float64) {
	at = max(0, sort.Search(len(beats), func(i int) bool { return beats[i].start > time })-1)
	return at, math.Min(math.Max((time-beats[at].start)/beats[at].length, 0), 1)
}

func beatOfTick(beats []beat, tick int) beat {
	return beats[sort.Search(len(beats), func(i int) bool { return beats[i].tick > tick })-1]
}

const (
	placeTicks = wholeTicks / 16
	// Other bar lines must fit this much better than the file's, so that music which is merely syncopated keeps those.
	betterIfDoubted, betterIfTrusted = 1.25, 2.5
)

// lateness returns the seconds from the file's bar lines to the music's, which put its long notes on strong beats.
// They differ where a file starts with an upbeat and does not say so, or was played in after a count of its own.
func lateness(p Passage, lag float64) float64 {
	whole := wholeBarAt(p.Bars, p.Notes[0].Start)
	m := metreAt(p.Metres, p.Notes[0].Start, whole.Beats)
	places := m.barTicks() / placeTicks
	if m.barTicks()%placeTicks != 0 {
		return 0
	}
	weights := make([]float64, places)
	for _, note := range p.All {
		if in := wholeBarAt(p.Bars, note.Start-lag); in.Beats == whole.Beats {
			place := int(math.Round(max(0, note.Start-lag-in.Start) / in.Length * float64(places)))
			weights[place%places] += min(note.End-note.Start, max(in.Length/2, 1))
		}
	}
	fit := func(shift int) (sum float64) {
		for place := range places {
			sum += weights[(place+shift)%places] * strength(place*placeTicks, m.beatTicks(), m.barTicks())
		}
		return sum
	}
	best, bestFit := 0, betterIfTrusted*fit(0)
	if p.MayHideUpbeat {
		bestFit = betterIfDoubted * fit(0)
	}
	for shift := 1; shift < places; shift++ {
		if f := fit(shift); f > bestFit {
			best, bestFit = shift, f
		}
	}
	return whole.Length * float64(best) / float64(places)
}
