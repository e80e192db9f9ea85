package corpus_test

import (
	"context"
	"fmt"
	"log"

	"melodyfind/corpus"
)

func Example() {
	tunes, err := corpus.Demo() // or Open an index file that Update wrote
	if err != nil {
		log.Fatal(err)
	}
	defer tunes.Close()

	query, err := corpus.NotesQuery("E E F G G F E D C C D E E D D")
	if err != nil {
		log.Fatal(err)
	}
	matches, err := tunes.Search(context.Background(), query, corpus.SearchOptions{Top: 1})
	if err != nil {
		log.Fatal(err)
	}
	for _, match := range matches {
		fmt.Printf("%s, bar %d (%s)\n", match.Title, match.Occurrences[0].Bar, match.Confidence)
	}
	// Output: Ode to Joy, bar 1 (strong)
}
