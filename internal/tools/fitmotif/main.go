// Fitmotif fits the weights by which motifs are rated. BenchmarkHeldOut measures them on pieces that a fit did not see.
//
//	go run ./internal/tools/fitmotif DATA internal/motif/weights.go
//
// DATA holds analysts' patterns in sonatas, fugues and motifs, a dictionary's themes of the pieces in asap/scores,
// and songs in library and wild (songs.go).
// Run it twice after adding a trait, as the shortlists that it learns from are drawn up with the old weights.
package main

import (
	"fmt"
	"log"
	"os"

	"melodyfind/internal/motif"
	"melodyfind/internal/tools/learn"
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
