package ingest

import (
	"context"
	"path/filepath"
	"strings"

	"melodyfind/internal/formats"
	"melodyfind/internal/ingest/discover"
	"melodyfind/internal/store/catalog"
	"melodyfind/midi"
)

// parsed is what became of a file.
type parsed struct {
	path   string
	scores []outcome // if the file as a whole fails, that is the only one
	unread bool      // its bytes could not be had
}

// outcome is what became of one score.
type outcome struct {
	catalog.Source
	prepared *catalog.Prepared // nil if it was skipped
	err      error             // why
	warnings []string
}

// parse may run on any goroutine.
func (r *refresh) parse(ctx context.Context, file discover.File) parsed {
	var b *book
	data, err := file.Read()
	result := parsed{path: file.Path, unread: err != nil}
	if file.Size > midi.MaxFileSize && strings.EqualFold(filepath.Ext(file.Path), ".xml") {
		err = formats.ErrNotMusic // at that size it is a database
	} else if err == nil {
		b, err = openBook(file.Path, data)
	}
	if err != nil {
		result.scores = []outcome{{Source: sourceOf(file), err: err}}
		return result
	}
	for number := 1; number <= b.count() && ctx.Err() == nil; number++ {
		score := outcome{Source: sourceOf(file)}
		if score.Path = b.pathOf(number); r.partial[file.Path] && !r.stillWanted(score.Path) {
			// The only score of a file can be asked for by its number too.
			if score.Path = discover.Numbered(b.path, number); !r.stillWanted(score.Path) {
				continue
			}
		}
		read, err := b.read(ctx, number)
		if score.err = err; err == nil {
			score.prepared, score.warnings = catalog.Prepare(EntryOf(withLines(score.Path, read), score.Source)), read.Warnings
		}
		result.scores = append(result.scores, score)
	}
	return result
}
