package wire

import "melodyfind/corpus"

// Info is what an index holds.
type Info struct {
	corpus.Info
	Verified bool             `json:"verified"`
	List     []corpus.Listing `json:"list,omitempty"`
}
