package played

import (
	"math"
	"slices"

	"melodyfind/internal/search"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// Performance is a query whose notes are known: played or typed.
type Performance struct {
	Lead  search.Melody // the line most likely to be the tune
	Lines [][]midi.Note // any other lines worth looking up
	Notes []midi.Note   // all of them, chords included, by start
	// Guessed marks the notes of the lead that were typed without an octave. It may be nil.
	Guessed []bool
}

const (
	// Of a longer performance only the opening is aligned. It may still match whole in the tree.
	maxLeadNotes, maxPlayedNotes = 48, 160
	// maxOtherLines bounds the work when a whole arrangement is given as the query.
	maxOtherLines = 4
)

// NewPerformance makes a performance of a score's notes and lines.
func NewPerformance(notes []midi.Note, lines []pitch.Line) Performance {
	p := Performance{Lead: search.Melody{Notes: pitch.TopLine(notes), Timed: true}, Notes: notes}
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
	opening := Performance{Lead: search.Melody{Notes: upTo(p.Lead.Notes, search.MinRankedNotes), Timed: p.Lead.Timed}, Notes: upTo(p.Notes, search.MinRankedNotes)}
	if p.Guessed != nil {
		opening.Guessed = p.Guessed[:len(opening.Lead.Notes)]
	}
	for _, line := range p.Lines {
		if line = upTo(line, 0); len(line) >= search.MinWindow && len(opening.Lines) < maxOtherLines {
			opening.Lines = append(opening.Lines, line)
		}
	}
	if len(opening.Notes) == len(opening.Lead.Notes) && opening.Lead.IsEven() {
		opening.Lead.Timed = false
	}
	return opening
}

// open marks the notes of the lead to which the step may go either way, or is nil if there are none.
func (p Performance) open() []bool {
	open := make([]bool, len(p.Guessed))
	for i := 1; i < len(open); i++ {
		open[i] = p.Guessed[i] || p.Guessed[i-1] && slices.Contains(p.Guessed[1:i], true)
	}
	if !slices.Contains(open, true) {
		return nil
	}
	return open
}

// struck is a note of a performance.
type struck struct {
	time      float32
	cut       float32 // the most seconds that may have been cut from the waits before it
	pitch     int
	anyOctave bool
}

func struckOf(notes []midi.Note) []struck {
	all := make([]struck, len(notes))
	for i, note := range notes {
		all[i] = struck{time: float32(note.Start), pitch: int(note.Pitch)}
		if i > 0 {
			all[i].cut = all[i-1].cut + search.CutShort(all[i].time-all[i-1].time)
		}
	}
	return all
}

// offFrom returns how many semitones a note is from a pitch, in whichever octave it may be.
func (n struck) offFrom(pitch int) int {
	off := max(pitch-n.pitch, n.pitch-pitch)
	if n.anyOctave {
		return min(off%12, 12-off%12)
	}
	return off
}
