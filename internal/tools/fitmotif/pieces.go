package main

import (
	"errors"
	"path/filepath"

	"melodyfind/corpus"
	"melodyfind/internal/motif"
	"melodyfind/internal/tools/learn"
	"melodyfind/midi"
)

// piece is a score, with what is known of its motifs.
type piece struct {
	set      string
	question int     // that its labels answer
	weight   float64 // of each answer, so that the sonatas do not drown the other styles
	score    motif.Score
	labels   labels
	// These ask which figure, and which family on the shortlist, is each of its answers.
	figures, families learn.Question
}

// labels are what a list of motifs should hold.
type labels interface {
	// worths returns how far the occurrences of a motif are each of the answers, up to 1.
	worths(occurrences [][]midi.Note) []float64
}

func newPiece(set string, question int, weight float64, score *corpus.Score, l labels) piece {
	return piece{set: set, question: question, weight: weight, labels: l, score: motif.Score{Lines: score.Lines, Parts: score.Parts, Bars: score.Bars}}
}

func readPieces(data string) (pieces []piece, err error) {
	add := func(set []piece, readErr error) { pieces, err = append(pieces, set...), errors.Join(err, readErr) }
	add(readMarked(filepath.Join(data, "sonatas"), 1))
	add(readMarked(filepath.Join(data, "fugues"), 3))
	add(readMarked(filepath.Join(data, "motifs"), 3))
	add(readThemes(filepath.Join(data, "themes", "typed.tsv"), filepath.Join(data, "asap", "scores")))
	add(readSongs(filepath.Join(data, "library")), nil)
	add(readSongs(filepath.Join(data, "wild")), nil)
	return pieces, err
}
