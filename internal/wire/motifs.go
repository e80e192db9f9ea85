package wire

import "melodyfind/corpus"

// Motifs is what repeats in one score.
type Motifs struct {
	Path     string            `json:"path"`
	Title    string            `json:"title"`
	Motifs   []corpus.Motif    `json:"motifs"`
	Sections []corpus.Section  `json:"sections"`
	Form     []corpus.FormSpan `json:"form"`
}

// NewMotifs names an analysis by its score.
func NewMotifs(score *corpus.Score, a corpus.Analysis) Motifs {
	return Motifs{score.Path, score.Title, a.Motifs, a.Sections, a.Form}
}
