package ingest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"melodyfind/internal/formats"
	"melodyfind/internal/ingest/discover"
	"melodyfind/internal/store/catalog"
	"melodyfind/midi"
)

// ErrNoNotes is the error for a score that holds only drums or silence.
var ErrNoNotes = errors.New("no pitched notes")

// maxBookNotes bounds the work on one file, as each of its scores may unroll its repeats. It is some 200,000 folk songs.
const maxBookNotes = 20_000_000

var errBookTooLong = fmt.Errorf("the scores before it have over %d million notes, the limit for one file", maxBookNotes/1_000_000)

// book is the scores of a file, of which there is usually one.
type book struct {
	path    string
	entries []formats.Entry
	notes   int // read so far
}

func openBook(path string, data []byte) (*book, error) {
	entries, err := formats.Open(path, data)
	return &book{path: path, entries: entries}, err
}

// count returns the number of scores that have a path.
func (b *book) count() int {
	if !discover.CanBeBook(b.path) {
		return 1
	}
	return len(b.entries)
}

func (b *book) pathOf(number int) string {
	if b.count() == 1 {
		return b.path
	}
	return discover.Numbered(b.path, number)
}

// read returns one score, counting from 1.
func (b *book) read(ctx context.Context, number int) (*midi.Score, error) {
	switch {
	case number > len(b.entries):
		return nil, fmt.Errorf("there is no such score; the file's last is #%d", len(b.entries))
	case b.notes > maxBookNotes:
		return nil, errBookTooLong
	}
	score, err := b.entries[number-1](ctx)
	if err != nil {
		return nil, err
	} else if len(score.Parts) == 0 {
		return nil, ErrNoNotes
	}
	for _, part := range score.Parts {
		b.notes += len(part.Notes)
	}
	if b.count() < len(b.entries) {
		score.Warnings = append(score.Warnings, fmt.Sprintf("only one of its %d scores is read; the others need a file whose name ends in .abc", len(b.entries)))
	}
	return score, nil
}

// ReadScore reads a score, which may lie inside archives and be one of a book.
func ReadScore(ctx context.Context, path string) (*Score, error) {
	file, number := discover.Resolve(path)
	_, data, err := discover.ReadFile(ctx, file)
	if err != nil {
		return nil, err
	}
	return parseScore(ctx, file, number, data)
}

// ParseScore reads the bytes of a file. The path only names it, and may pick one score of a book.
func ParseScore(ctx context.Context, path string, data []byte) (*Score, error) {
	file, number := discover.SplitNumber(path)
	return parseScore(ctx, file, number, data)
}

// parseScore takes number 0 for the first score that can be read.
func parseScore(ctx context.Context, file string, number int, data []byte) (*Score, error) {
	b, err := openBook(file, data)
	if err != nil {
		return nil, err
	}
	for next := max(number, 1); next <= max(number, b.count()) && ctx.Err() == nil; next++ {
		score, failure := b.read(ctx, next)
		if failure == nil {
			if number == 0 && b.count() > 1 {
				score.Warnings = append(score.Warnings, fmt.Sprintf("this is one of the file's %d scores; for another, add its number to the path, as in #%[1]d", b.count()))
			}
			return NewScore(b.pathOf(next), score), nil
		}
		if err = cmp.Or(err, failure); number > 0 {
			break
		}
	}
	return nil, cmp.Or(ctx.Err(), err)
}

// ErrChanged is the error for a file that is no longer as it was indexed.
var ErrChanged = errors.New("the file has changed, moved or gone since it was indexed")

// ReadSource returns the name and bytes of the file that a score came from, if it is still the same.
func ReadSource(ctx context.Context, source catalog.Source) (name string, content []byte, err error) {
	path, _ := discover.Resolve(source.Path)
	file, content, err := discover.ReadFile(ctx, path)
	if err != nil || file.Stamp != source.Stamp || int64(len(content)) != source.Size {
		return "", nil, cmp.Or(ctx.Err(), ErrChanged)
	}
	return filepath.Base(path), content, nil
}

// EachScore visits the scores under a folder or an archive until the context ends. Paths are spelt as the root is.
// read may be called later and on any goroutine; it fails for what could not be reached.
func EachScore(ctx context.Context, root string, visit func(path string, read func() (*Score, error))) {
	eachEntry(ctx, root, func(path string, read func() (*midi.Score, error)) {
		visit(path, func() (*Score, error) {
			score, err := read()
			if err != nil {
				return nil, err
			}
			return NewScore(path, score), nil
		})
	})
}

// Warnings reads the wanted scores under a root again for the damage in them, which an index does not keep.
// What cannot be read is passed over: an update tells of that.
func Warnings(ctx context.Context, root string, wanted func(path string) bool) (remarks []Remark) {
	eachEntry(ctx, root, func(path string, read func() (*midi.Score, error)) {
		if !wanted(path) {
			return
		} else if score, err := read(); err == nil {
			for _, warning := range score.Warnings {
				remarks = append(remarks, Remark{Path: path, Reason: warning})
			}
		}
	})
	return remarks
}

func eachEntry(ctx context.Context, root string, visit func(path string, read func() (*midi.Score, error))) {
	absolute, _ := filepath.Abs(root)
	spelt := func(path string) string {
		if !discover.Contains(absolute, path) { // the root is one score of this book
			return discover.FileOf(root)
		}
		return rebase(path, absolute, filepath.Clean(root))
	}
	fail := func(path string, err error) { visit(spelt(path), func() (*midi.Score, error) { return nil, err }) }
	skipped := discover.Each(ctx, root, func(file discover.File) {
		var b *book
		data, err := file.Read()
		if err == nil {
			b, err = openBook(spelt(file.Path), data)
		}
		if err != nil {
			fail(file.Path, err)
			return
		}
		for number := 1; number <= b.count() && ctx.Err() == nil; number++ {
			own := *b
			visit(own.pathOf(number), func() (*midi.Score, error) { return own.read(ctx, number) })
		}
	})
	for _, skip := range skipped {
		fail(skip.Path, errors.New(skip.Reason))
	}
}
