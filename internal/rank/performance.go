package rank

import (
	"math"
	"slices"

	"melodyfind/midi"
	"melodyfind/pitch"
)

// Melody is a query's notes, one at a time.
type Melody struct {
	Notes []midi.Note
	Timed bool // false if the times are only an order
}

func (m Melody) pitches() []uint8 {
	pitches := make([]uint8, len(m.Notes))
	for i, note := range m.Notes {
		pitches[i] = note.Pitch
	}
	return pitches
}

// changes returns the melody with its repeated notes tied.
func (m Melody) changes() Melody {
	tied := slices.CompactFunc(slices.Clone(m.Notes), func(a, b midi.Note) bool { return a.Pitch == b.Pitch })
	return Melody{Notes: tied, Timed: m.Timed}
}

// isEven reports whether all notes are equally far apart, as when they were entered step by step.
func (m Melody) isEven() bool {
	for i := 2; i < len(m.Notes); i++ {
		if math.Abs(m.Notes[i].Start-2*m.Notes[i-1].Start+m.Notes[i-2].Start) > 0.003 {
			return false
		}
	}
	return true
}

// Performance is a query whose notes are known: played or typed.
type Performance struct {
	Lead  Melody        // the line most likely to be the tune
	Lines [][]midi.Note // any other lines worth looking up
	Notes []midi.Note   // all of them, chords included, by start
}

const (
	// Of a longer performance only the opening is aligned. It may still match whole in the tree.
	maxLeadNotes, maxPlayedNotes = 48, 160
	// maxOtherLines bounds the work when a whole arrangement is given as the query.
	maxOtherLines = 4
)

// NewPerformance makes a performance of a score's notes and lines.
func NewPerformance(notes []midi.Note, lines []pitch.Line) Performance {
	p := Performance{Lead: Melody{Notes: pitch.TopLine(notes), Timed: true}, Notes: notes}
	for _, line := range lines {
		if !slices.Equal(line.Notes, p.Lead.Notes) {
			p.Lines = append(p.Lines, line.Notes)
		}
	}
	return p
}

// opening returns as much of a performance as is aligned.
func (p Performance) opening() Performance {
	until := math.Inf(1)
	if len(p.Lead.Notes) > maxLeadNotes {
		until = p.Lead.Notes[maxLeadNotes].Start
	}
	if len(p.Notes) > maxPlayedNotes {
		until = min(until, p.Notes[maxPlayedNotes].Start)
	}
	upTo := func(notes []midi.Note, least int) []midi.Note {
		for least < len(notes) && notes[least].Start < until {
			least++
		}
		return notes[:least]
	}
	opening := Performance{Lead: Melody{upTo(p.Lead.Notes, minRankedNotes), p.Lead.Timed}, Notes: upTo(p.Notes, minRankedNotes)}
	for _, line := range p.Lines {
		if line = upTo(line, 0); len(line) >= minWindow && len(opening.Lines) < maxOtherLines {
			opening.Lines = append(opening.Lines, line)
		}
	}
	if len(opening.Notes) == len(opening.Lead.Notes) && opening.Lead.isEven() {
		opening.Lead.Timed = false
	}
	return opening
}

// struck is a note of a performance.
type struck struct {
	time  float32
	cut   float32 // the most seconds that may have been cut from the waits before it
	pitch int
}

func struckOf(notes []midi.Note) []struck {
	all := make([]struck, len(notes))
	for i, note := range notes {
		all[i] = struck{time: float32(note.Start), pitch: int(note.Pitch)}
		if i > 0 {
			all[i].cut = all[i-1].cut + cutShort(all[i].time-all[i-1].time)
		}
	}
	return all
}
