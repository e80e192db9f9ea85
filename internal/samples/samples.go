// Package samples holds well-known public-domain melodies, so that melodyfind can be tried without a collection.
package samples

import (
	"context"
	_ "embed"
	"regexp"

	"melodyfind/internal/formats"
	"melodyfind/midi"
)

//go:embed samples.abc
var book string

// Sample is a score of one part, under the name that it would have as a file.
type Sample struct {
	Name  string
	Score *midi.Score
}

// All returns new copies of the samples, in order of name.
func All() ([]Sample, error) {
	entries, err := formats.Open("", []byte(book))
	all, names := make([]Sample, len(entries)), regexp.MustCompile(`\nF:(\S+)`).FindAllStringSubmatch(book, -1)
	for i := 0; i < len(all) && err == nil; i++ {
		all[i].Name = names[i][1]
		all[i].Score, err = entries[i](context.Background())
	}
	return all, err
}
