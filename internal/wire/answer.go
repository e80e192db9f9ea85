package wire

import "melodyfind/corpus"

// Answer is the outcome of one query.
type Answer struct {
	Query   string         `json:"query"`
	Matches []corpus.Match `json:"matches"`
	// Notation and Doubts say how typed notes were read.
	Notation string   `json:"notation,omitempty"`
	Doubts   []string `json:"doubts,omitempty"`
	Error    string   `json:"error,omitempty"`
}

// AnswerOf describes what a search for a query found. The name is the query's, as it was given.
func AnswerOf(name string, query *corpus.Query, matches []corpus.Match) Answer {
	notation, doubts := query.Reading()
	return Answer{Query: name, Matches: matches, Notation: notation, Doubts: doubts}
}

// FailedAnswer stands for a query that could not be read or searched.
func FailedAnswer(name string, err error) Answer {
	return Answer{Query: name, Matches: []corpus.Match{}, Error: err.Error()}
}
