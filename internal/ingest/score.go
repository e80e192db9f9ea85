package ingest

import (
	"math"
	"path/filepath"
	"slices"
	"strings"

	"melodyfind/internal/melody"
	"melodyfind/internal/store/catalog"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// Score is one piece of music, with its lines drawn. Package corpus shows the same fields to programs.
type Score struct {
	Path      string
	Title     string
	Warnings  []string
	Lines     []pitch.Line
	Notes     []midi.Note
	Bars      midi.Bars
	Parts     []midi.Part
	Text      []string
	Lyrics    []midi.Syllable
	Metres    []midi.Metre
	Numbering midi.Numbering
}

// NewScore takes over the notes of read.
func NewScore(path string, read *midi.Score) *Score {
	s := withLines(path, read)
	s.Notes = pitch.AllNotes(read)
	return s
}

// withLines is NewScore without the Notes, which an entry takes from the parts.
func withLines(path string, read *midi.Score) *Score {
	for _, part := range read.Parts {
		roundTimes(part.Notes)
		roundTimes(part.Written)
	}
	for i := range read.Lyrics {
		read.Lyrics[i].Start = RoundTime(read.Lyrics[i].Start)
	}
	title := read.Title
	if title == "" {
		title = TitleFromPath(path)
	}
	return &Score{
		Path: path, Title: title, Warnings: read.Warnings,
		Lines: pitch.Lines(read), Bars: read.Bars,
		Parts: read.Parts, Text: read.Text, Lyrics: read.Lyrics, Metres: read.Metres, Numbering: read.Numbering,
	}
}

// roundTimes also restores the order of notes that now start together.
func roundTimes(notes []midi.Note) {
	for i := range notes {
		notes[i].Start, notes[i].End = RoundTime(notes[i].Start), RoundTime(notes[i].End)
	}
	if !slices.IsSortedFunc(notes, melody.CompareNotes) {
		slices.SortStableFunc(notes, melody.CompareNotes)
	}
}

// RoundTime rounds seconds to the milliseconds that a catalog keeps.
func RoundTime(seconds float64) float64 { return math.Round(seconds*1000) / 1000 }

func TitleFromPath(path string) string {
	name := filepath.Base(path)
	if stem := strings.TrimSuffix(name, filepath.Ext(name)); stem != "" {
		name = stem
	}
	return midi.DecodeText([]byte(name))
}

// EntryOf converts a score to the form in which a catalog keeps it.
func EntryOf(s *Score, source catalog.Source) catalog.Entry {
	entry := catalog.Entry{Source: source, Title: s.Title, Bars: s.Bars, Text: s.Text, Lyrics: s.Lyrics, Metres: s.Metres, Numbering: s.Numbering}
	for _, line := range s.Lines {
		notes := catalog.Pack(line.Notes)
		notes.Tunes = line.Tune
		entry.Lines = append(entry.Lines, catalog.Line{Name: line.Name, Role: line.Role, Melody: line.Melody, Notes: notes})
	}
	entry.SetParts(s.Parts)
	return entry
}

// ScoreOf is the reverse of EntryOf. A catalog keeps no warnings, velocities or written pitches.
func ScoreOf(entry catalog.Entry) *Score {
	s := &Score{
		Path: entry.Path, Title: entry.Title, Notes: entry.AllNotes().Unpack(), Bars: entry.Bars,
		Parts: entry.UnpackParts(), Text: entry.Text, Lyrics: entry.Lyrics, Metres: entry.Metres, Numbering: entry.Numbering,
	}
	for _, line := range entry.Lines {
		s.Lines = append(s.Lines, pitch.Line{Name: line.Name, Role: line.Role, Notes: line.Unpack(), Tune: line.Tunes, Melody: line.Melody})
	}
	return s
}
