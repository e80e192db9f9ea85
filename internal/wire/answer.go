package wire

import "melodyfind/corpus"

// Answer is the outcome of one query.
type Answer struct {
	Query   string         `json:"query"`
	Matches []corpus.Match `json:"matches"`
	Error   string         `json:"error,omitempty"`
}

// AnswerOf describes what a search for a query found. The name is the query's, as it was given.
func AnswerOf(name string, _ *corpus.Query, matches []corpus.Match) Answer {
	return Answer{Query: name, Matches: matches}
}

// FailedAnswer stands for a query that could not be read or searched.
func FailedAnswer(name string, err error) Answer {
	return Answer{Query: name, Matches: []corpus.Match{}, Error: err.Error()}
}
