package formats

import (
	"context"

	"melodyfind/internal/notation/abc"
	"melodyfind/midi"
)

// ABC is a book of one score or many.
var ABC = &Format{"ABC", []string{".abc"}, abc.Sniff, openABC}

func openABC(path string, data []byte) ([]Entry, error) {
	book, err := abc.Split(data)
	entries := make([]Entry, len(book))
	for i, entry := range book {
		entries[i] = func(ctx context.Context) (*midi.Score, error) { return entry.Read(ctx, path) }
	}
	return entries, err
}
