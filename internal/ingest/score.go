package ingest

import (
	"cmp"
	"math"
	"path/filepath"
	"slices"
	"strings"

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

// roundTimes also restores the order of notes that now start together: highest first, and then longest.
func roundTimes(notes []midi.Note) {
	for i := range notes {
		notes[i].Start, notes[i].End = RoundTime(notes[i].Start), RoundTime(notes[i].End)
	}
	order := func(a, b midi.Note) int {
		if a.Start != b.Start {
			return cmp.Compare(a.Start, b.Start)
		}
		return cmp.Or(cmp.Compare(b.Pitch, a.Pitch), cmp.Compare(b.End, a.End))
	}
	if !slices.IsSortedFunc(notes, order) {
		slices.SortStableFunc(notes, order)
	}
}

// RoundTime rounds seconds to the milliseconds that a catalog keeps.
func RoundTime(seconds float64) float64 { return math.Round(seconds*1000) / 1000 }

// TitleFromPath makes a title of a file's name.
func TitleFromPath(path string) string {
	name := filepath.Base(path)
	if stem := strings.TrimSuffix(name, filepath.Ext(name)); stem != "" {
		name = stem
	}
	return midi.DecodeText([]byte(name))
}
