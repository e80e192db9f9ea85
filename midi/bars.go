package midi

import (
	"math"
	"sort"
)

// BarRun is a stretch of bars that are all equally long. It lasts until the next run starts.
type BarRun struct {
	Start  float64 // seconds
	Length float64 // seconds a bar
	Number int     // of the first bar; a score starts with bar 1
	Beats  int     // the upper figure of the time signature
}

// Bars places bar lines in time, through every change of tempo and metre.
// Its zero value is MIDI's default: 4/4 at 120 beats a minute.
type Bars []BarRun

var defaultBars = BarRun{Length: 2, Number: 1, Beats: 4}

// barLineSlack keeps a note on its bar line when its time has been rounded to a millisecond.
const barLineSlack = 0.002

// At returns the bar that holds a time, and the beat within it. Both count from 1.
func (b Bars) At(seconds float64) (bar int, beat float64) {
	run := b.lastRun(func(r BarRun) bool { return r.Start > seconds+barLineSlack })
	whole := math.Max(0, math.Floor((seconds+barLineSlack-run.Start)/run.Length))
	into := math.Max(0, (seconds-run.Start)/run.Length-whole)
	return run.Number + int(whole), 1 + into*float64(run.Beats)
}

// Start returns the time at which a bar begins.
func (b Bars) Start(bar int) float64 {
	run := b.lastRun(func(r BarRun) bool { return r.Number > bar })
	return run.Start + float64(bar-run.Number)*run.Length
}

func (b Bars) lastRun(tooLate func(BarRun) bool) BarRun {
	if len(b) == 0 {
		return defaultBars
	}
	next := sort.Search(len(b), func(i int) bool { return tooLate(b[i]) })
	return b[max(next-1, 0)]
}
