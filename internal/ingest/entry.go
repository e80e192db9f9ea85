package ingest

import (
	"melodyfind/internal/store/catalog"
	"melodyfind/pitch"
)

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
