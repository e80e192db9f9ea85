package similar

import (
	"slices"

	"melodyfind/internal/search"
	"melodyfind/internal/store/catalog"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// score is one that is compared with others. What is drawn from its notes is worked out once, when it is first needed.
type score struct {
	file    int // or NoFile
	lines   []catalog.Line
	all     catalog.Notes
	bars    midi.Bars
	melody  int         // the line
	notes   int         // in the lines
	classes [12]float32 // how many notes have each

	changed   // all the lines, the melody first
	outlines  []*outline
	harmonies map[float64]*harmony // by steps to a bar
}

func newScore(file int, entry catalog.Entry) *score {
	s := &score{file: file, notes: entry.NoteCount(), lines: entry.Lines, bars: entry.Bars, outlines: make([]*outline, len(entry.Lines)), harmonies: map[float64]*harmony{}}
	// An index of format 1 marks no melody, and its first traced line is the best.
	if s.melody = slices.IndexFunc(s.lines, func(l catalog.Line) bool { return l.Melody }); s.melody < 0 {
		s.melody = max(0, slices.IndexFunc(s.lines, func(l catalog.Line) bool { return l.Role == pitch.Alternate }))
	}
	if len(s.lines) == 0 || s.lines[s.melody].Len() == 0 || entry.AllNotes().Len() == 0 {
		return s // which has no windows, and is too short
	}
	s.all, s.changes = entry.AllNotes(), make([]change, 0, s.notes)
	for _, p := range s.all.Pitches {
		s.classes[p%12]++
	}
	s.addChanges(s.melody, s.lines[s.melody].Notes)
	for line := range s.lines {
		if line != s.melody {
			s.addChanges(line, s.lines[line].Notes)
		}
	}
	return s
}

// readScore copies a file's notes out of the catalog.
func (s *searcher) readScore(file int) *score {
	r := s.reader
	read := func() catalog.Notes {
		n := r.Notes(0, r.Len())
		return catalog.Notes{Pitches: slices.Clone(n.Pitches), Onsets: slices.Clone(n.Onsets), Lengths: slices.Clone(n.Lengths), Tunes: slices.Clone(n.Tunes)}
	}
	entry := catalog.Entry{Lines: make([]catalog.Line, s.catalog.Lines(file)), Bars: s.catalog.Bars(file)}
	for i := range entry.Lines {
		r.OpenLine(file, i)
		entry.Lines[i] = catalog.Line{Role: r.Role(), Melody: r.IsMelody(), Notes: read()}
	}
	r.OpenAll(file)
	entry.All = read()
	return newScore(s.catalog.Original(file), entry)
}

func (s *score) outline(line int) *outline {
	if s.outlines[line] == nil {
		s.outlines[line] = newOutline(line, s.lines[line].Notes)
	}
	return s.outlines[line]
}

func (s *score) isStrophe() bool { return isStrophe(s.lines[s.melody].Notes) }

// tune returns how surely the melody is one, from 0 to 1.
func (s *score) tune() float32 {
	melody, sum := s.lines[s.melody], 0
	for i := range melody.Len() {
		sum += int(melody.Tune(i))
	}
	return float32(sum) / float32(pitch.MaxTune*melody.Len())
}

// melodyIn returns the notes of the melody that start within some milliseconds.
func (s *score) melodyIn(times span) search.Hit {
	first, _ := slices.BinarySearch(s.lines[s.melody].Onsets, uint32(times.from))
	end, _ := slices.BinarySearch(s.lines[s.melody].Onsets, uint32(times.to))
	return search.Hit{Line: s.melody, Note: first, Notes: end - first}
}
