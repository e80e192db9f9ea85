package midi

import (
	"math"
	"sort"
)

// Note is one sounding pitch. Times are seconds from the start of the file.
type Note struct {
	Start, End float64
	Pitch      uint8 // MIDI note number, 0 to 127; 60 is middle C
	Velocity   uint8 // 1 to 127, or 0 where it is not known
}

// Part is what one instrument plays: the pitched notes of one channel of one track, or of the several
// channels that MPE or a MIDI guitar spreads them over.
type Part struct {
	Name    string // the track's name, else its General MIDI instrument; never empty
	Program uint8  // General MIDI program, counted from 0
	Notes   []Note // as heard, with held bends; never empty; by start, and highest first within a chord
	// Written holds the notes as the keys were pressed, if pitch bend makes them differ from those heard. Else it is nil.
	Written []Note
}

// Score is the pitched music of a MIDI file. Drums are left out.
type Score struct {
	Title    string // empty if the file does not name itself
	Parts    []Part
	Bars     Bars
	Warnings []string   // damage that the reader worked around
	Text     []string   // its other text, such as credits and markers, each once
	Lyrics   []Syllable // by start
	Metres   []Metre    // its time signatures, by start; none means 4/4
	// Numbering is for a score that was read from sheet music.
	Numbering Numbering
}

// Syllable is a piece of the lyrics. Joined as they are, the syllables read as the words:
// the last of a word ends with a blank, and the last of a line with a line feed.
type Syllable struct {
	Start float64
	Text  string
}

// Metre is a time signature, which holds from its start until the next one's.
type Metre struct {
	Start       float64
	Beats, Unit int // the upper and lower figures
}

// BarRun is a stretch of bars that are all equally long. It lasts until the next run starts.
type BarRun struct {
	Start  float64 // seconds; below 0 if the file starts with an upbeat, which is the end of its bar
	Length float64 // seconds a bar
	Number int     // of the first bar; the first whole bar is 1, and an upbeat is in bar 0
	Beats  int     // the upper figure of the time signature
}

// Bars places bar lines in time, through every change of tempo and metre.
// Its zero value is MIDI's default: 4/4 at 120 beats a minute.
type Bars []BarRun

var defaultBars = BarRun{Length: 2, Number: 1, Beats: 4}

// barLineSlack keeps a note on its bar line when its time has been rounded to a millisecond.
const barLineSlack = 0.002

// At returns the bar that holds a time, and the beat within it. Both count from 1, but an upbeat is the last beats of bar 0.
func (b Bars) At(seconds float64) (bar int, beat float64) {
	run := b.lastRun(func(r BarRun) bool { return r.Start > seconds+barLineSlack })
	whole := math.Max(0, math.Floor((seconds+barLineSlack-run.Start)/run.Length))
	into := math.Max(0, (seconds-run.Start)/run.Length-whole)
	return run.Number + int(whole), 1 + into*float64(run.Beats)
}

// Start returns the time at which a bar begins. That of an upbeat begins with the score, at 0.
func (b Bars) Start(bar int) float64 {
	run := b.lastRun(func(r BarRun) bool { return r.Number > bar })
	start := run.Start + float64(bar-run.Number)*run.Length
	if bar == 0 && run.Number == 0 {
		return max(start, 0)
	}
	return start
}

func (b Bars) lastRun(tooLate func(BarRun) bool) BarRun {
	if len(b) == 0 {
		return defaultBars
	}
	next := sort.Search(len(b), func(i int) bool { return tooLate(b[i]) })
	if run := b[max(next-1, 0)]; run.Length > 0 {
		return run
	}
	return defaultBars
}

// Numbering says which numbers sheet music prints on its bars. Bars counts them as they are played, but a
// repeated bar has the same printed number each time. It is in order, and empty for a MIDI file.
type Numbering []BarNumber

// BarNumber gives the printed number of a played bar. Those after it count on from there.
type BarNumber struct {
	Bar, Printed int
}

// Printed returns the number to show for a bar.
func (n Numbering) Printed(bar int) int {
	next := sort.Search(len(n), func(i int) bool { return n[i].Bar > bar })
	if next == 0 {
		return bar
	}
	return n[next-1].Printed + bar - n[next-1].Bar
}
