// Package ingest goes from paths to a catalog: it finds the files (discover), works out what changed
// (refresh.go), parses that on every core (gather.go, score.go), and builds and saves the result.
package ingest

import (
	"context"
	"errors"
	"io/fs"

	"melodyfind/internal/store/catalog"
	"melodyfind/internal/store/safefile"
	"melodyfind/internal/support/oserr"
)

// Options says how an index is to change; see corpus.UpdateOptions.
type Options struct {
	Add, Remove []string
	Progress    func(done, total int)
	OnWait      func()
}

// Report says what indexing did; see corpus.Report.
type Report struct {
	Scores, Notes, Read, Removed   int
	Written                        bool
	Skipped, Warnings, Unreachable []Remark
}

// Remark is something to say about a file.
type Remark struct {
	Path, Reason string
}

// RemarksOf says why files were skipped.
func RemarksOf(skips []catalog.Skip) []Remark {
	remarks := make([]Remark, len(skips))
	for i, skip := range skips {
		remarks[i] = Remark{skip.Path, skip.Reason}
	}
	return remarks
}

// ErrNothingToIndex is the error when the paths given hold no score.
var ErrNothingToIndex = errors.New("found no MIDI file with notes to index")

// Build indexes files, folders and zip archives in memory. Progress may be nil; see Options.
func Build(ctx context.Context, paths []string, progress func(done, total int)) (*catalog.Catalog, Report, error) {
	r := newRefresh(catalog.Contents{Revision: readerRevision}, progress)
	if err := r.run(ctx, paths, nil); err != nil {
		return nil, r.report, err
	}
	built, err := buildCatalog(ctx, r.contents)
	return built, r.report, err
}

// Update creates an index file or brings one up to date, parsing only the files that are new or changed.
func Update(ctx context.Context, path string, options Options) (Report, error) {
	unlock, err := safefile.Lock(ctx, path, options.OnWait)
	if err != nil {
		return Report{}, &oserr.FileError{Path: path, Err: err}
	}
	defer unlock()
	built, report, err := rebuild(ctx, path, options)
	if err != nil || built == nil {
		return report, err
	}
	if err := safefile.Replace(ctx, path, built.Write); err != nil {
		return report, &oserr.FileError{Path: path, Err: err}
	}
	report.Written = true
	return report, nil
}

// rebuild returns the catalog that an index file should now hold, or nil if it already does.
func rebuild(ctx context.Context, path string, options Options) (built *catalog.Catalog, report Report, err error) {
	before := catalog.Contents{Revision: readerRevision}
	old, err := catalog.Open(path)
	if err == nil {
		// Damage must not be copied into a file with good checksums.
		if err = old.Verify(); err == nil {
			err = old.Guard(func() error { before = old.Contents(); return nil })
		}
		old.Close()
	}
	if err != nil && !(errors.Is(err, fs.ErrNotExist) && len(options.Add) > 0) {
		return nil, Report{}, &oserr.FileError{Path: path, Err: err}
	}
	r := newRefresh(before, options.Progress)
	if err := r.run(ctx, options.Add, options.Remove); err != nil || !r.changed {
		return nil, r.report, err
	}
	built, err = buildCatalog(ctx, r.contents)
	return built, r.report, err
}

// buildCatalog returns as soon as the context ends. Building has no effect but its result, so it is left to run out.
func buildCatalog(ctx context.Context, contents catalog.Contents) (*catalog.Catalog, error) {
	var built *catalog.Catalog
	done := make(chan error, 1)
	go func() {
		var err error
		built, err = catalog.Build(contents)
		done <- err
	}()
	select {
	case err := <-done:
		return built, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}
