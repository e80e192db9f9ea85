package wire

import "melodyfind/corpus"

// Motifs is what repeats in one score.
type Motifs struct {
	Path  string `json:"path"`
	Title string `json:"title"`
	corpus.Analysis
}
