// Package pitch makes melodies: lines out of a score, typed notes, and notes out of a pitch track.
package pitch

import (
	"fmt"
	"slices"

	"melodyfind/internal/melody"
	"melodyfind/midi"
)

// Role says how a line was drawn from its score.
type Role uint8

const (
	// Top is the highest note of each chord of one part. Every part has exactly one.
	Top Role = iota
	// Alternate is another reading of where the tune lies. It may share notes with other lines.
	Alternate
)

// Line is a melody: one note at a time, in order.
type Line struct {
	Name  string
	Role  Role
	Notes []midi.Note
	// Tune says how much each note is the tune of its score, from 0 to MaxTune. It is nil if all are, wholly.
	Tune []uint8
	// Melody marks the one line of a score that follows its tune best.
	Melody bool
}

// MaxTune is the Tune of a note that is surely the tune.
const MaxTune = 15

// Lines returns the melodies that a score may hold: first the Top line of each part, in order, then the
// Alternate ones. One of them is marked as the Melody. A score with one monophonic part has exactly one
// line, its notes. Lines may share memory with the score.
func Lines(score *midi.Score) []Line {
	if score == nil || len(score.Parts) == 0 {
		return nil
	}
	names := partNames(score.Parts)
	lines := make([]Line, len(score.Parts))
	for i, part := range score.Parts {
		lines[i] = Line{Name: names[i], Role: Top, Notes: TopLine(part.Notes)}
	}
	if len(lines) == 1 && !melody.IsPolyphonic(score.Parts[0].Notes) {
		lines[0].Melody = true
	} else {
		lines = withTraced(lines, score)
	}
	for i, part := range score.Parts {
		if len(part.Written) > 0 {
			lines = append(lines, asWritten(lines[i], TopLine(part.Written)))
		}
	}
	return lines
}

// partNames numbers the parts that have the name of an earlier one.
func partNames(parts []midi.Part) []string {
	names, seen := make([]string, len(parts)), map[string]int{}
	for i, part := range parts {
		seen[part.Name]++
		if names[i] = part.Name; seen[part.Name] > 1 {
			names[i] = fmt.Sprintf("%s (%d)", part.Name, seen[part.Name])
		}
	}
	return names
}

// asWritten gives each note the Tune of the one that is played at its time.
func asWritten(played Line, notes []midi.Note) Line {
	line := Line{Name: played.Name + ", as written", Role: Alternate, Notes: notes}
	for i, at := 0, 0; len(played.Tune) > 0 && i < len(notes); i++ {
		for at+1 < len(played.Notes) && played.Notes[at+1].Start <= notes[i].Start {
			at++
		}
		line.Tune = append(line.Tune, played.Tune[at])
	}
	return line
}

const (
	// A traced line is kept if more than this share of its steps are in no one line before it.
	melodyNovelty, voiceNovelty = 0.03, 0.05
	// minTraced is the fewest notes that are worth a traced line.
	minTraced = 4
	// In a larger ensemble, the other voices have parts of their own.
	maxPartsForVoices = 5
)

// withTraced gives the top lines their Tune, and adds the lines that are traced through all parts.
func withTraced(lines []Line, score *midi.Score) []Line {
	reading := melody.Read(score)
	defer reading.Release()
	for i, part := range score.Parts {
		lines[i].Tune = tuneOfTop(lines[i].Notes, part.Notes, reading.Chances(i))
	}
	source := "All parts"
	if len(lines) == 1 {
		source = lines[0].Name
	}
	offer := func(name string, path []int, novelty float64) (kept int) {
		line := tracedLine(source+", "+name, reading, path)
		if nearest, fresh := nearestLine(lines, line.Notes); len(path) < minTraced || fresh <= novelty {
			return nearest
		}
		lines = append(lines, line)
		return len(lines) - 1
	}
	marked := offer("melody", reading.Melody(), melodyNovelty)
	lines[marked].Melody = true
	if len(score.Parts) <= maxPartsForVoices {
		offer("upper voice", reading.Upper(), voiceNovelty)
	}
	switch len(score.Parts) {
	case 1:
		offer("inner voice", reading.Inner(), voiceNovelty)
		offer("bass", reading.Bass(), voiceNovelty)
	case 2: // a figure that two hands share is in no other line
		offer("top", reading.Top(), voiceNovelty)
	}
	return lines
}

// tuneOf counts a note as surely the tune short of certainty, which the networks seldom reach.
func tuneOf(chance float32) uint8 {
	const sure = 0.8
	return uint8(min(chance/sure, 1)*MaxTune + 0.5)
}

func tuneOfTop(top, notes []midi.Note, chances []float32) []uint8 {
	tune := make([]uint8, len(top))
	for i, at := 0, 0; at < len(notes) && i < len(top); at++ {
		if notes[at] == top[i] {
			tune[i], i = tuneOf(chances[at]), i+1
		}
	}
	return tune
}

func tracedLine(name string, reading *melody.Reading, path []int) Line {
	line := Line{Name: name, Role: Alternate, Notes: make([]midi.Note, len(path)), Tune: make([]uint8, len(path))}
	for i, number := range path {
		note, chance := reading.Note(number)
		line.Notes[i], line.Tune[i] = note, tuneOf(chance)
	}
	return line
}

// nearestLine returns the line that differs least from some notes, and the share of the steps of both that only one has.
func nearestLine(lines []Line, notes []midi.Note) (nearest int, differing float64) {
	differing = 1
	for i, line := range lines {
		if share := 1 - 2*float64(sharedSteps(line.Notes, notes))/float64(max(len(line.Notes)+len(notes)-2, 1)); share < differing {
			nearest, differing = i, share
		}
	}
	return nearest, differing
}

func sharedSteps(a, b []midi.Note) (steps int) {
	same := func(x, y midi.Note) bool { return x.Start == y.Start && x.Pitch == y.Pitch }
	for i, j := 1, 1; i < len(a) && j < len(b); {
		if same(a[i], b[j]) && same(a[i-1], b[j-1]) {
			steps++
		}
		if a[i].Start < b[j].Start {
			i++
		} else {
			j++
		}
	}
	return steps
}

// AllNotes returns the notes of every part of a score together, by start and highest first.
func AllNotes(score *midi.Score) []midi.Note {
	if score == nil {
		return nil
	}
	if len(score.Parts) == 1 {
		return score.Parts[0].Notes
	}
	var notes []midi.Note
	for _, part := range score.Parts {
		notes = append(notes, part.Notes...)
	}
	slices.SortFunc(notes, melody.CompareNotes)
	return notes
}

// TopLine returns the highest note of each chord of some notes, which must be sorted by start.
// If there are no chords, it returns the same slice.
func TopLine(notes []midi.Note) []midi.Note { return melody.TopLine(notes) }
