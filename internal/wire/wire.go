// Package wire defines the JSON that both the command prints and the server sends.
// Programs read these shapes, so a field may be added, but never renamed, removed or given another type.
package wire

import (
	"fmt"
	"math"

	"melodyfind/corpus"
	"melodyfind/midi"
	"melodyfind/pitch"
)

type Info struct {
	corpus.Info
	Verified bool             `json:"verified"`
	List     []corpus.Listing `json:"list,omitempty"`
}

// Similar is the scores that share the music of one.
type Similar struct {
	Query   string            `json:"query"`
	Matches []corpus.Relative `json:"matches"`
	Error   string            `json:"error,omitempty"`
}

type Motifs struct {
	Path  string `json:"path"`
	Title string `json:"title"`
	corpus.Analysis
}

type Answer struct {
	Query   string         `json:"query"`
	Matches []corpus.Match `json:"matches"`
	// Notation and Doubts say how typed notes were read.
	Notation string   `json:"notation,omitempty"`
	Doubts   []string `json:"doubts,omitempty"`
	// MoreWouldHelp says that no match is strong, and that the query was short enough for that to be why.
	MoreWouldHelp bool   `json:"more_would_help,omitempty"`
	Error         string `json:"error,omitempty"`
}

// AnswerOf describes what a search for a query found. The name is the query's, as it was given.
func AnswerOf(name string, query *corpus.Query, matches []corpus.Match) Answer {
	notation, doubts := query.Reading()
	return Answer{Query: name, Matches: matches, Notation: notation, Doubts: doubts, MoreWouldHelp: MoreWouldHelp(query, matches)}
}

// MoreWouldHelp reports whether a longer query is likely to settle what one left open.
func MoreWouldHelp(query *corpus.Query, matches []corpus.Match) bool {
	const enoughSeconds, enoughNotes = 12, 20
	notes := query.Notes()
	switch {
	case len(matches) > 0 && matches[0].Confidence == corpus.Strong:
		return false
	case len(notes) > 0 && (query.Kind() == corpus.KindAudio || query.Kind() == corpus.KindTrack):
		return notes[len(notes)-1].End-notes[0].Start < enoughSeconds
	}
	return len(notes) < enoughNotes
}

// Score is the lines that are read in a score or heard in a query.
type Score struct {
	Path     string      `json:"path"`
	Kind     corpus.Kind `json:"kind"`
	Title    string      `json:"title"`
	Warnings []string    `json:"warnings"`
	Lines    []Line      `json:"lines"`
	Notation string      `json:"notation,omitempty"` // in which typed notes were read
	Doubts   []string    `json:"doubts,omitempty"`   // about that reading
	Chords   []Note      `json:"notes,omitempty"`    // all that was heard in a recording of several notes at once

	Key    string     `json:"key,omitempty"`   // such as "F# minor"
	Tempo  float64    `json:"tempo,omitempty"` // quarter notes a minute
	Metre  string     `json:"metre,omitempty"` // that of most bars, such as "6/8"
	Bars   []Bar      `json:"bars,omitempty"`  // as they are played
	Lyrics []Syllable `json:"lyrics,omitempty"`
}

// Bar has the number that is printed on it, so a repeat of sheet music has it again.
type Bar struct {
	Bar   int     `json:"bar"`
	Start float64 `json:"start"`
	End   float64 `json:"end"`
	Metre string  `json:"metre"`
}

// Syllable ends with a blank if it ends a word, and with a line feed if it ends a line.
type Syllable struct {
	Start float64 `json:"start"`
	Text  string  `json:"text"`
}

type Line struct {
	Line      int       `json:"line"`
	Name      string    `json:"name"`
	Alternate bool      `json:"alternate"`
	Melody    bool      `json:"melody"`
	Notes     []Note    `json:"notes"`
	Tune      []float64 `json:"tune,omitempty"` // of each note, from 0 to 1; left out if all are wholly the tune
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
		described.Lines[i] = Line{Line: i, Name: line.Name, Alternate: line.Role == pitch.Alternate, Melody: line.Melody, Notes: NotesOf(line.Notes)}
		for _, tune := range line.Tune {
			described.Lines[i].Tune = append(described.Lines[i].Tune, math.Round(100*float64(tune)/pitch.MaxTune)/100)
		}
	}
	if len(score.Notes) > 0 {
		described.Key, described.Tempo = score.Key().String(), score.Tempo()
		described.Bars, described.Metre = BarsOf(score)
	}
	for _, syllable := range score.Lyrics {
		described.Lyrics = append(described.Lyrics, Syllable(syllable))
	}
	return described
}

// BarsOf lists the bars of a score up to that of its last note, and gives the metre of most.
func BarsOf(score *corpus.Score) (bars []Bar, metre string) {
	const most = 100_000 // a damaged file may have a billion
	if len(score.Bars) == 0 || len(score.Notes) == 0 {
		return nil, ""
	}
	last, _ := score.Bars.At(score.Notes[len(score.Notes)-1].Start)
	counts := map[string]int{}
	for bar := score.Bars[0].Number; bar <= last && len(bars) < most; bar++ {
		start, end := score.Bars.Start(bar), score.Bars.Start(bar+1)
		m := score.MetreAt((start + end) / 2)
		own := fmt.Sprintf("%d/%d", m.Beats, m.Unit)
		bars = append(bars, Bar{score.Numbering.Printed(bar), math.Round(1000*start) / 1000, math.Round(1000*end) / 1000, own})
		if counts[own]++; counts[own] > counts[metre] {
			metre = own
		}
	}
	return bars, metre
}

func Inspection(query *corpus.Query) Score {
	score := query.Score()
	described := ScoreOf(query.Kind(), score)
	described.Notation, described.Doubts = query.Reading()
	described.Chords = NotesOf(HeardChords(query.Kind(), score))
	return described
}

// HeardChords returns all the notes of a recording that has more than one at a time, and otherwise nil.
func HeardChords(kind corpus.Kind, score *corpus.Score) []midi.Note {
	if kind != corpus.KindAudio || len(score.Lines) == 0 || len(score.Notes) <= len(score.Lines[0].Notes) {
		return nil
	}
	return score.Notes
}

// NotesOf never returns nil, so that no notes are an empty list.
func NotesOf(notes []midi.Note) []Note {
	described := make([]Note, len(notes))
	for i, note := range notes {
		described[i] = Note{Pitch: float64(note.Pitch), Start: note.Start, End: note.End}
	}
	return described
}
