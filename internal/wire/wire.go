// Package wire defines the JSON that both the command prints and the server sends.
// Programs read these shapes, so a field may be added, but never renamed, removed or given another type.
package wire

import "melodyfind/corpus"

// Info is what an index holds.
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

// Motifs is what repeats in one score.
type Motifs struct {
	Path  string `json:"path"`
	Title string `json:"title"`
	corpus.Analysis
}

// Answer is the outcome of one query.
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
