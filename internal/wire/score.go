package wire

import (
	"melodyfind/corpus"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// Score is the lines that are read in a score or heard in a query.
type Score struct {
	Path     string      `json:"path"`
	Kind     corpus.Kind `json:"kind"`
	Title    string      `json:"title"`
	Warnings []string    `json:"warnings"`
	Lines    []Line      `json:"lines"`
}

// Line is one line of a score.
type Line struct {
	Line      int    `json:"line"`
	Name      string `json:"name"`
	Alternate bool   `json:"alternate"`
	Notes     []Note `json:"notes"`
}

// Note has a whole pitch, unless it is a query's tone that was moved onto a passage.
type Note struct {
	Pitch float64 `json:"pitch"`
	Start float64 `json:"start"`
	End   float64 `json:"end"`
}

// ScoreOf describes a score that was read from a file of some kind.
func ScoreOf(kind corpus.Kind, score *corpus.Score) Score {
	described := Score{
		Path: score.Path, Kind: kind, Title: score.Title,
		Warnings: append([]string{}, score.Warnings...), Lines: make([]Line, len(score.Lines)),
	}
	for i, line := range score.Lines {
		described.Lines[i] = Line{Line: i, Name: line.Name, Alternate: line.Role == pitch.Alternate, Notes: NotesOf(line.Notes)}
	}
	return described
}

// NotesOf never returns nil, so that no notes are an empty list.
func NotesOf(notes []midi.Note) []Note {
	described := make([]Note, len(notes))
	for i, note := range notes {
		described[i] = Note{Pitch: float64(note.Pitch), Start: note.Start, End: note.End}
	}
	return described
}
