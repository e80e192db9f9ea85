package ingest

import (
	"context"
	"errors"
	"path/filepath"

	"melodyfind/internal/ingest/discover"
	"melodyfind/midi"
)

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
