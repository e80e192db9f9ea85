package search

import (
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/num"
	"melodyfind/pitch"
)

// TuneOf says how much some notes of a line are the tune, from 0 to 1. A few that are not count for little.
func TuneOf(line *catalog.Reader, from, to int) float32 {
	const sample = 32
	sum, count := 0, min(to-from, sample)
	for note := from; note < from+count; note++ {
		sum += int(line.Tune(note))
	}
	return 1 - num.Square(1-float32(sum)/float32(count*pitch.MaxTune))
}

// Prominence says how likely some notes of a line are to be what somebody remembers of a score, from 0 to 1.
// They should be its tune. If a query has no rhythm to go by, it also counts that they open the line or a phrase,
// and go at a pace that can be sung.
func Prominence(line *catalog.Reader, from, to int, timed bool) float32 {
	tune := TuneOf(line, from, to)
	if timed {
		return 0.5 + 0.5*tune
	}
	const rushed, singable, slow, scattered = 0.06, 0.2, 2, 4 // seconds a note
	each := SecondsBetween(line.Onset(from), line.Onset(to-1)) / float32(max(to-from-1, 1))
	pace := num.Ramp(each, rushed, singable) - num.Ramp(each, slow, scattered)
	start := 0.45 * PhraseStart(line, from)
	if from < 3 {
		const soon, late = 2, 12 // seconds into the score at which a line enters
		start = max(start, 1-0.2*float32(from)-0.25*num.Ramp(SecondsBetween(0, line.Onset(0)), soon, late))
	}
	return 0.3*tune + 0.15*pace + 0.55*start*(0.6+0.4*tune)
}

// PhraseStart says how likely a phrase is to start at a note of a line, from 0 to 1, by how long
// the note and the rest before it last against the notes that follow.
func PhraseStart(line *catalog.Reader, note int) float32 {
	const following, certain = 4, 3.8
	if note == 0 {
		return 1
	}
	end := min(note+following, line.Len()-1)
	if end == note {
		return 0
	}
	usual := float32(line.Onset(end)-line.Onset(note))/float32(end-note) + 1
	wait := float32(line.Onset(note) - line.Onset(note-1))
	rest := max(wait-float32(line.Length(note-1)), 0)
	return num.Ramp((wait+rest)/usual, 1, certain)
}
