// Package ingest goes from paths to a catalog: it finds the files (discover), works out what changed
// (refresh.go) or moved (moved.go) or only seems to be gone (roots.go),
// parses what is new on every core (gather.go, read.go, score.go), and streams the result into the catalog.
package ingest

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"melodyfind/internal/ingest/discover"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/store/safefile"
	"melodyfind/internal/store/sections"
	"melodyfind/internal/support/oserr"
)

// Options says how an index is to change; see corpus.UpdateOptions.
type Options struct {
	Add, Remove []string
	Exclude     []string // paths to leave out, although they lie within what is added
	Anew        bool     // whatever the file holds is replaced
	Progress    func(done, total int)
	OnWait      func()
}

// Report says what indexing did; see corpus.Report.
type Report struct {
	Scores, Notes, Read, Removed   int
	Written                        bool
	Skipped, Warnings, Unreachable []Remark
}

type Remark = discover.Skip

// RemarksOf says why files were skipped. One that is no music at all has no reason, and goes without saying.
func RemarksOf(skips []catalog.Skip) (remarks []Remark) {
	for _, skip := range skips {
		if skip.Reason != "" {
			remarks = append(remarks, Remark{Path: skip.Path, Reason: skip.Reason})
		}
	}
	return remarks
}

// ErrNothingToIndex is the error when the paths given hold no score.
var ErrNothingToIndex = errors.New("found no MIDI file or other score with notes to index")

// Build indexes files, folders and zip archives in memory. Progress may be nil; see Options.
func Build(ctx context.Context, paths []string, progress func(done, total int)) (built *catalog.Catalog, _ Report, err error) {
	r := refresh{Options: Options{Add: paths, Progress: progress}}
	err = r.run(ctx, func(update *catalog.Update) (err error) {
		built, err = update.InMemory(ctx)
		return err
	})
	return built, r.report, err
}

// Update creates an index file or brings one up to date, parsing only the files that are new or changed.
func Update(ctx context.Context, path string, options Options) (Report, error) {
	unlock, err := safefile.Lock(ctx, path, options.OnWait)
	if err != nil {
		return Report{}, &oserr.FileError{Path: path, Err: err}
	}
	defer unlock()
	catalog.Trim(path)
	defer catalog.Trim(path)
	r, saving := refresh{Options: options}, false
	if !options.Anew {
		if r.old, err = openSound(path); err != nil && !(errors.Is(err, fs.ErrNotExist) && len(options.Add) > 0) {
			return Report{}, &oserr.FileError{Path: path, Err: err}
		}
	}
	if info, err := os.Stat(path); err == nil {
		r.written = info.ModTime()
	}
	r.after.Home, _ = filepath.Abs(filepath.Dir(path)) // as Lock has done
	run := func() error {
		return r.run(ctx, func(update *catalog.Update) error {
			saving = true
			return update.Save(ctx, path)
		})
	}
	if r.old == nil {
		err = run()
	} else {
		defer r.old.Close()
		err = r.old.Guard(run)
	}
	switch r.report.Written = err == nil; {
	case err == nil || err == errUnchanged:
		return r.report, nil
	case errors.Is(err, sections.ErrDamaged) || saving && err != ErrNothingToIndex && err != ctx.Err():
		err = &oserr.FileError{Path: path, Err: err}
	}
	return r.report, err
}

// openSound opens an index that is to be updated. Every block is checked as it is read, and the whole if that takes no time to speak of.
func openSound(path string) (*catalog.Catalog, error) {
	const quickToCheck = 16 << 20
	c, err := catalog.Open(path)
	if err == nil && c.FileSize() <= quickToCheck {
		// One flawed copy of the header's pointer is what a power cut may leave, and the next commit mends it.
		if err := c.Verify(); err != nil && err != sections.ErrFlawedHead {
			c.Close()
			return nil, err
		}
	}
	return c, err
}
