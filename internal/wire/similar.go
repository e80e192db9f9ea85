package wire

import "melodyfind/corpus"

// Similar is the scores that share the music of one.
type Similar struct {
	Query   string            `json:"query"`
	Matches []corpus.Relative `json:"matches"`
	Error   string            `json:"error,omitempty"`
}
