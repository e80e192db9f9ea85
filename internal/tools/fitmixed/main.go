// Fitmixed fits mixed.Weights to lists of recordings, such as renderset makes. It fits on the recordings of half
// of the pieces, and reports on the others.
//
//	go run ./internal/tools/fitmixed INDEX LIST...
package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"log"
	"os"
	"path/filepath"
	"slices"

	"melodyfind/internal/evaluate"
	"melodyfind/internal/hear/audio"
	"melodyfind/internal/hear/chords"
	"melodyfind/internal/search"
	"melodyfind/internal/search/mixed"
	"melodyfind/internal/store/catalog"
)

func main() {
	if len(os.Args) < 3 {
		log.Fatal("usage: fitmixed INDEX LIST...")
	}
	if err := run(os.Args[1], os.Args[2:]); err != nil {
		log.Fatal(err)
	}
}

func run(index string, lists []string) error {
	c, err := catalog.Open(index)
	if err != nil {
		return err
	}
	defer c.Close()
	var halves [2][]example
	for _, list := range lists {
		data, err := os.ReadFile(list)
		if err != nil {
			return err
		}
		cases, err := evaluate.ReadList(bytes.NewReader(data), filepath.Dir(list))
		if err != nil {
			return fmt.Errorf("%s: %w", list, err)
		}
		for _, one := range cases {
			found, err := survey(c, one)
			if err != nil && !errors.Is(err, search.ErrTooShort) {
				return fmt.Errorf("%s: %w", one.Query, err)
			}
			half := &halves[crc32.ChecksumIEEE([]byte(one.Right[0]))%2]
			*half = append(*half, found)
		}
	}
	if len(halves[0]) == 0 || len(halves[1]) == 0 {
		return errors.New("there are too few pieces to fit on some and report on others")
	}
	weights := fit(halves[0])
	fmt.Printf("fitted on %d recordings: %.2f\n", len(halves[0]), weights)
	fmt.Printf("top-1 on %d of other pieces: %.3f, and %.3f with the weights in use\n", len(halves[1]), top1(halves[1], weights), top1(halves[1], mixed.Weights))
	return nil
}

// survey keeps of each recording a part of its own length, since people send short clips too.
func survey(c *catalog.Catalog, one evaluate.Case) (e example, err error) {
	const shortest, lengths = 4, 9 // seconds
	data, err := os.ReadFile(one.Query)
	if err != nil {
		return e, err
	}
	clip, err := audio.Decode(context.Background(), data)
	if err != nil {
		return e, err
	}
	sound := chords.Hear(clip).Cut(0, float64(shortest+crc32.ChecksumIEEE(data)%lengths))
	e.candidates, err = mixed.Survey(context.Background(), c, sound, search.Options{Top: evaluate.Cut})
	for _, candidate := range e.candidates {
		files := append(c.Copies(candidate.File), candidate.File)
		e.right = append(e.right, slices.ContainsFunc(files, func(file int) bool { return one.IsRight(c.Path(file)) }))
	}
	return e, err
}
