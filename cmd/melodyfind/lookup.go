package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"melodyfind/corpus"
	"melodyfind/internal/formats"
	"melodyfind/internal/ingest/discover"
)

// looksLikePath tells a file's name from words of a title, such as "No. 5" or "AC/DC".
func looksLikePath(name string) bool {
	return name == stdinName || filepath.IsAbs(name) || formats.ByName(discover.FileOf(name)) != nil || discover.IsArchive(name) || strings.EqualFold(filepath.Ext(name), ".gz")
}

// joinWords takes several operands for one title that was not quoted, if none is a file and some score has them all.
func (s *source) joinWords(ctx context.Context, out *console, names []string) []string {
	if len(names) < 2 || slices.ContainsFunc(names, func(name string) bool { return looksLikePath(name) || !isMissing(name) }) {
		return names
	}
	if collection, err := s.open(ctx, out); err == nil {
		words := strings.Join(names, " ")
		if found, _ := collection.List(words, 1); len(found) > 0 {
			return []string{words}
		}
	}
	return names
}

// readScore reads a file, or else a score of the collection, which it opens only if it has to.
func (s *source) readScore(ctx context.Context, out *console, name string) (*corpus.Score, error) {
	score, fileErr := out.readScore(name)
	isWords := !looksLikePath(name) && isCollection(name) // a folder here may be named as a song is
	if !errors.Is(fileErr, fs.ErrNotExist) && !isWords || strings.TrimSpace(name) == "" {
		return score, fileErr
	}
	collection, err := s.open(ctx, out)
	if err != nil && !s.named() && errors.Is(err, errNoIndex) {
		return nil, fileErr
	} else if err != nil {
		return nil, fmt.Errorf("%w, and the index did not open: %w", fileErr, err)
	}
	absolute, _ := filepath.Abs(name)
	for _, path := range []string{name, absolute} {
		if score, err := collection.Score(path); !errors.Is(err, fs.ErrNotExist) {
			return score, err
		}
	}
	found, err := scoresNamed(collection, name)
	if err != nil {
		return nil, err
	} else if len(found) == 0 {
		return nil, fmt.Errorf("%w, and no score in the index has that path or those words", fileErr)
	}
	noteOthers(out, name, found[1:])
	return collection.Score(found[0].Path)
}

// scoresNamed lists the scores whose path ends in a file's name, or else that have some words, the likeliest first.
func scoresNamed(collection *corpus.Corpus, name string) ([]corpus.Listing, error) {
	found, err := collection.List(name, 0)
	if looksLikePath(name) {
		ending := "/" + filepath.ToSlash(name)
		return slices.DeleteFunc(found, func(s corpus.Listing) bool { return !strings.HasSuffix("/"+filepath.ToSlash(s.Path), ending) }), err
	}
	if exact := slices.IndexFunc(found, func(s corpus.Listing) bool { return strings.EqualFold(s.Title, name) }); exact > 0 {
		found[0], found[exact] = found[exact], found[0]
	}
	return found, err
}

func noteOthers(out *console, name string, others []corpus.Listing) {
	const shown = 5
	if len(others) == 0 {
		return
	}
	out.note("%q also fits %s; give a path, or more words, to choose:", name, count(len(others), "other score"))
	for _, other := range others[:min(len(others), shown)] {
		out.note("  %s (%s)", other.Title, other.Path)
	}
}
