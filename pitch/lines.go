// Package pitch makes melodies: lines out of a score, typed notes, and notes out of a pitch track.
package pitch

import (
	"fmt"

	"melodyfind/midi"
)

// Lines returns the melodies that a score may hold: first the Top line of each part, in order, then the
// Alternate ones. A score with one monophonic part has exactly one line, its notes.
// Lines may share memory with the score.
func Lines(score *midi.Score) []Line {
	var set lineSet
	names := partNames(score.Parts)
	for i, part := range score.Parts {
		set.lines = append(set.lines, Line{Name: names[i], Role: Top, Notes: TopLine(part.Notes)})
	}
	if len(score.Parts) == 1 {
		if part := score.Parts[0]; isPolyphonic(part.Notes) {
			set.offerVoices(part.Name, part.Notes, partNovelty)
			set.offer(part.Name+", bass", lowerEar.follow(part.Notes), partNovelty)
		}
		return set.lines
	}
	for i, part := range score.Parts {
		if isPolyphonic(part.Notes) {
			set.offer(names[i]+", upper voice", upperEar.follow(part.Notes), partNovelty)
		}
	}
	// A tune that passes between instruments differs from their own lines only where it changes hands.
	all := AllNotes(score)
	set.offer("All parts, top", TopLine(all), 0)
	set.offerVoices("All parts", all, 0)
	return set.lines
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

// partNovelty is the share of new steps that another reading of a part needs to be worth its room in an index.
const partNovelty = 0.05

// lineSet collects lines, and turns down those that add little to the ones before.
type lineSet struct {
	lines   []Line
	steps   map[noteStep]struct{}
	counted int // lines whose steps are in the map
}

// noteStep is a move from one note of a score to another: their pitches and the milliseconds at which they start.
type noteStep struct {
	from, to uint64
}

func stepAt(notes []midi.Note, i int) noteStep {
	identify := func(note midi.Note) uint64 { return uint64(note.Start*1000+0.5)<<8 | uint64(note.Pitch) }
	return noteStep{identify(notes[i-1]), identify(notes[i])}
}

func (s *lineSet) offerVoices(name string, notes []midi.Note, novelty float64) {
	s.offer(name+", upper voice", upperEar.follow(notes), novelty)
	s.offer(name+", inner voice", innerEar.follow(notes), partNovelty)
}

// minAlternate is the fewest notes that make another reading worth a line.
const minAlternate = 4

func (s *lineSet) offer(name string, notes []midi.Note, novelty float64) {
	if len(notes) < minAlternate {
		return
	}
	if s.steps == nil {
		s.steps = make(map[noteStep]struct{}, 4*len(notes))
	}
	for ; s.counted < len(s.lines); s.counted++ {
		for i, known := 1, s.lines[s.counted].Notes; i < len(known); i++ {
			s.steps[stepAt(known, i)] = struct{}{}
		}
	}
	fresh := 0
	for i := 1; i < len(notes); i++ {
		if _, known := s.steps[stepAt(notes, i)]; !known {
			fresh++
		}
	}
	if float64(fresh) > novelty*float64(len(notes)) {
		s.lines = append(s.lines, Line{Name: name, Role: Alternate, Notes: notes})
	}
}

// isPolyphonic reports whether notes often sound together. The overlap of legato playing does not count.
func isPolyphonic(notes []midi.Note) bool {
	together := 0
	for i := 1; i < len(notes); i++ {
		if note := notes[i]; notes[i-1].End > note.Start+0.75*(note.End-note.Start) || notes[i-1].Start == note.Start {
			together++
		}
	}
	return float64(together) > partNovelty*float64(len(notes))
}
