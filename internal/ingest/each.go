package ingest

import (
	"context"
	"errors"
	"path/filepath"
	"strings"

	"melodyfind/internal/ingest/discover"
)

// EachScore visits the scores under a folder or an archive until the context ends. Paths are spelt as the root is.
// read may be called later and on any goroutine; it fails for what could not be reached.
func EachScore(ctx context.Context, root string, visit func(path string, read func() (*Score, error))) {
	absolute, _ := filepath.Abs(root)
	spelt := func(path string) string { return filepath.Join(root, strings.TrimPrefix(path, absolute)) }
	fail := func(path string, err error) { visit(spelt(path), func() (*Score, error) { return nil, err }) }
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
			visit(own.pathOf(number), func() (*Score, error) {
				score, err := own.read(ctx, number)
				if err != nil {
					return nil, err
				}
				return NewScore(own.pathOf(number), score), nil
			})
		}
	})
	for _, skip := range skipped {
		fail(skip.Path, errors.New(skip.Reason))
	}
}
