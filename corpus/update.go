package corpus

import (
	"context"
	"errors"
	"io/fs"

	"melodyfind/internal/catalog"
	"melodyfind/internal/safefile"
)

// MaxNotes is the most notes that the lines of one corpus may hold.
const MaxNotes = catalog.MaxNotes

// UpdateOptions says how an index is to change. With neither Add nor Remove, it is only refreshed.
type UpdateOptions struct {
	Add    []string // files, folders and zip archives to index from now on
	Remove []string // those to forget, with everything under them

	// Progress, if not nil, is told how many files of those to be parsed are done. Calls do not overlap.
	Progress func(done, total int)
	// OnWait, if not nil, is called before waiting for another update of the same index to finish.
	OnWait func()
}

// Report says what indexing did.
type Report struct {
	Scores   int      `json:"scores"`   // files in the index
	Notes    int      `json:"notes"`    // in all their lines
	Read     int      `json:"read"`     // files parsed in this run
	Removed  int      `json:"removed"`  // scores that were in the index and no longer are
	Written  bool     `json:"written"`  // false if nothing had changed
	Skipped  []Remark `json:"skipped"`  // files that are not in the index, and why
	Warnings []Remark `json:"warnings"` // damaged files that were read all the same
	// Unreachable lists the folders and files that could not be looked at. Their scores were kept.
	Unreachable []Remark `json:"unreachable"`
}

// Remark is something to say about a file.
type Remark struct {
	Path   string `json:"path"`
	Reason string `json:"reason"`
}

func remarksOf(skips []catalog.Skip) []Remark {
	remarks := make([]Remark, len(skips))
	for i, skip := range skips {
		remarks[i] = Remark{skip.Path, skip.Reason}
	}
	return remarks
}

// ErrNothingToIndex is the error when the paths given hold no score. The Report that comes with it says why.
var ErrNothingToIndex = errors.New("found no MIDI file with notes to index")

// Build indexes files, folders and zip archives in memory. Progress may be nil; see UpdateOptions.
func Build(ctx context.Context, paths []string, progress func(done, total int)) (*Corpus, Report, error) {
	r := newRefresh(catalog.Contents{Revision: readerRevision}, progress)
	if err := r.run(ctx, paths, nil); err != nil {
		return nil, r.report, err
	}
	built, err := buildCatalog(ctx, r.contents)
	if err != nil {
		return nil, r.report, err
	}
	return &Corpus{catalog: built}, r.report, nil
}

// Update creates an index file or brings one up to date, parsing only the files that are new or changed.
// Whatever happens, the file is afterwards a whole index, old or new, and whoever has it open keeps the old.
// A file that is not a sound index is never overwritten.
func Update(ctx context.Context, path string, options UpdateOptions) (Report, error) {
	unlock, err := safefile.Lock(ctx, path, options.OnWait)
	if err != nil {
		return Report{}, &FileError{Path: path, Err: err}
	}
	defer unlock()
	built, report, err := rebuild(ctx, path, options)
	if err != nil || built == nil {
		return report, err
	}
	if err := safefile.Replace(ctx, path, built.Write); err != nil {
		return report, &FileError{Path: path, Err: err}
	}
	report.Written = true
	return report, nil
}

// rebuild returns the catalog that an index file should now hold, or nil if it already does.
func rebuild(ctx context.Context, path string, options UpdateOptions) (built *catalog.Catalog, report Report, err error) {
	before := catalog.Contents{Revision: readerRevision}
	old, err := Open(path)
	if err == nil {
		// Damage must not be copied into a file with good checksums.
		if err = old.Verify(); err == nil {
			err = old.read(func(cat *catalog.Catalog) error { before = cat.Contents(); return nil })
		}
		old.Close()
	}
	if err != nil && !(errors.Is(err, fs.ErrNotExist) && len(options.Add) > 0) {
		return nil, Report{}, err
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
