package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"melodyfind/corpus"
)

// scoreLookup reads scores from files, or else from the index, which it opens only if it has to.
type scoreLookup struct {
	out        *console
	from       *source
	collection func() (*corpus.Corpus, error)
	opened     *corpus.Corpus
}

func newScoreLookup(ctx context.Context, out *console, from *source) *scoreLookup {
	l := &scoreLookup{out: out, from: from}
	l.collection = sync.OnceValues(func() (_ *corpus.Corpus, err error) {
		l.opened, err = from.open(ctx, out)
		return l.opened, err
	})
	return l
}

func (l *scoreLookup) close() {
	if l.opened != nil {
		l.opened.Close()
	}
}

// looksLikePath tells a file's name from words of a title, such as "No. 5" or "AC/DC".
func looksLikePath(name string) bool {
	return name == stdinName || filepath.IsAbs(name) ||
		slices.Contains([]string{".mid", ".midi", ".kar", ".rmi", ".smf", ".gz", ".zip"}, strings.ToLower(filepath.Ext(name)))
}

// joinWords takes several operands for one title that was not quoted, if none is a file and some score has them all.
func (l *scoreLookup) joinWords(names []string) []string {
	if len(names) < 2 || slices.ContainsFunc(names, func(name string) bool { return looksLikePath(name) || !isMissing(name) }) {
		return names
	}
	if collection, err := l.collection(); err == nil {
		words := strings.Join(names, " ")
		if found, _ := collection.List(words, 1); len(found) > 0 {
			return []string{words}
		}
	}
	return names
}

func (l *scoreLookup) read(name string) (*corpus.Score, error) {
	score, fileErr := l.out.readScore(name)
	isWords := !looksLikePath(name) && isCollection(name) // a folder here may be named as a song is
	if !errors.Is(fileErr, fs.ErrNotExist) && !isWords || strings.TrimSpace(name) == "" {
		return score, fileErr
	}
	collection, err := l.collection()
	if err != nil && !l.from.named() && errors.Is(err, errNoIndex) {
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
	l.noteOthers(name, found[1:])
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

func (l *scoreLookup) noteOthers(name string, others []corpus.Listing) {
	const shown = 5
	if len(others) == 0 {
		return
	}
	l.out.note("%q also fits %s; give a path, or more words, to choose:", name, count(len(others), "other score"))
	for _, other := range others[:min(len(others), shown)] {
		l.out.note("  %s (%s)", other.Title, other.Path)
	}
}
