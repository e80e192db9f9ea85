package corpus_test

import (
	"context"
	"fmt"
	"log"

	"melodyfind/corpus"
)

func ExampleScore_Motifs() {
	score, err := corpus.ReadScore("../examples/ding-dong-merrily-on-high.mid")
	if err != nil {
		log.Fatal(err)
	}
	motifs, err := score.Motifs(context.Background(), corpus.MotifOptions{Top: 2})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(motifs[0].Names, motifs[1].Names)
	for _, occurrence := range motifs[1].Occurrences {
		if occurrence.Run != nil {
			fmt.Printf("bar %d: %s\n", occurrence.Bar, occurrence.Run.Description)
		}
	}
	// Output:
	// [G4 G4 A4 G4 F#4 E4 D4] [C5 B4 C5 D5 B4 C5]
	// bar 9: 5 times running, each a step lower
	// bar 17: 5 times running, each a step lower
}

func ExampleScore_LongestSquares() {
	score, err := corpus.ReadScore("../examples/ding-dong-merrily-on-high.mid")
	if err != nil {
		log.Fatal(err)
	}
	squares, err := score.LongestSquares(corpus.MotifOptions{Top: 3})
	if err != nil {
		log.Fatal(err)
	}
	for _, square := range squares {
		fmt.Printf("bar %d: %d notes, %s\n", square.Bar, square.Period, square.Run.Description)
	}
	// Output:
	// bar 9: 40 notes, twice running
	// bar 1: 14 notes, twice running
	// bar 9: 6 notes, 5 times running, each a step lower
}
