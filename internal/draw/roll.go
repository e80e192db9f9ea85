package draw

import (
	"fmt"
	"math"
	"strconv"

	"melodyfind/midi"
	"melodyfind/pitch"
)

// compass is a range of pitches, both ends included.
type compass struct {
	low, high int
}

var emptyCompass = compass{low: 127, high: 0}

func (c compass) with(pitch float64) compass {
	key := int(math.Round(min(max(pitch, 0), 127)))
	return compass{min(c.low, key), max(c.high, key)}
}

// padded leaves room at both ends, and is over an octave, so that there is always a C to read pitches from.
func (c compass) padded(room int) compass {
	if c.low > c.high {
		c = compass{60, 72}
	}
	room = max(room, (14-c.keys())/2)
	return compass{max(c.low-room, 0), min(c.high+room, 127)}
}

func (c compass) keys() int { return c.high - c.low + 1 }

// roll is a stretch of piano roll: time runs to the right and pitch upwards.
type roll struct {
	box
	compass
	from, to float64 // seconds
}

func (r roll) keyHeight() float64 { return r.height / float64(r.keys()) }

func (r roll) xAt(seconds float64) float64 {
	return r.x + r.width*(min(max(seconds, r.from), r.to)-r.from)/(r.to-r.from)
}

// yAt returns the middle of a pitch's row.
func (r roll) yAt(pitch float64) float64 {
	return r.y + r.keyHeight()*(float64(r.high)-pitch+0.5)
}

// shows reports whether any of a span of time is on the roll. The slack keeps a note that ends on the
// first bar line, give or take rounding, from leaving a sliver.
func (r roll) shows(start, end float64) bool {
	const slack = 0.002
	return start < r.to-slack && (start >= r.from-slack || end > r.from+slack)
}

// noteBox is a hair short, so that repeated notes stay apart, and never too small to see.
func (r roll) noteBox(start, end, pitch float64) box {
	x := r.xAt(start)
	return box{x, r.yAt(pitch) - r.keyHeight()/2, max(r.xAt(end)-x-1, 1.5), r.keyHeight()}
}

func (c canvas) notes(r roll, notes []midi.Note, p paint) {
	for _, note := range notes {
		if r.shows(note.Start, note.End) && r.low <= int(note.Pitch) && int(note.Pitch) <= r.high {
			c.rect(r.noteBox(note.Start, note.End, float64(note.Pitch)), p)
		}
	}
}

// grid draws what lies behind the notes: keys with their names, and numbered bars.
func (c canvas) grid(r roll, bars midi.Bars, numbering midi.Numbering) {
	for key := r.low; key <= r.high; key++ {
		y := r.yAt(float64(key))
		black := isBlackKey(key)
		if black {
			c.rect(box{r.x, y - r.keyHeight()/2, r.width, r.keyHeight()}, paint{fill: blackKey})
		}
		if key%12 == 0 || !black && r.keyHeight() >= smallFont.size {
			c.text(r.x-28, y+3.5, smallFont, pitch.Name(uint8(key)))
		}
	}
	c.barLines(r, bars, numbering)
	c.rect(r.box, paint{fill: "none", stroke: barLine})
}

func isBlackKey(key int) bool { return "C#D#EF#G#A#B"[key%12] == '#' }

func (c canvas) barLines(r roll, bars midi.Bars, numbering midi.Numbering) {
	const mostLines, numberWidth = 60, 26
	first, _ := bars.At(r.from)
	last, _ := bars.At(r.to)
	free := r.x
	for bar := first; bar <= last; bar += (last-first)/mostLines + 1 {
		start := bars.Start(bar)
		if !r.shows(start, start) {
			continue
		}
		x := r.xAt(start)
		c.path(fmt.Sprintf("M%.1f %.1fv%.1f", x, r.y, r.height), barLine, 1)
		if x >= free {
			c.text(x+1, r.y-4, smallFont, strconv.Itoa(numbering.Printed(bar)))
			free = x + numberWidth
		}
	}
}
