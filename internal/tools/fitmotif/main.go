// Fitmotif fits the weights by which motifs are rated. BenchmarkHeldOut measures them on pieces that a fit did not see.
//
//	go run ./internal/tools/fitmotif DATA internal/motif/weights.go
//
// DATA holds analysts' patterns in sonatas, fugues and motifs, a dictionary's themes of the pieces in asap/scores,
// and songs in library and wild (fame.go).
// Run it twice after adding a trait, as the shortlists that it learns from are drawn up with the old weights.
package main

import (
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"melodyfind/corpus"
	"melodyfind/internal/motif"
	"melodyfind/internal/tools/learn"
	"melodyfind/midi"
)

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: fitmotif DATA OUTPUT")
	}
	pieces, err := readPieces(os.Args[1])
	if err == nil {
		err = survey(pieces)
	}
	if err == nil {
		err = write(os.Args[2], fit(pieces))
	}
	if err != nil {
		log.Fatal(err)
	}
}

func write(path string, w motif.Weights) error {
	const inRow = 7
	source := "var fitted = Weights{\n"
	for question, name := range []string{"Figure", "Marked", "Theme", "Title"} {
		source += name + ": {"
		for trait, weight := range w[question] {
			if weight != 0 && trait%inRow == 0 {
				source += "\n"
			}
			if weight != 0 {
				source += fmt.Sprintf("%s: %.2f, ", motif.TraitNames[trait], weight)
			}
		}
		source += "\n},\n"
	}
	return learn.WriteGo(path, "fitmotif", "motif", source+"}")
}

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
