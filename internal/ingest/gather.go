package ingest

import (
	"context"
	"errors"
	"io/fs"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"

	"golang.org/x/sync/errgroup"

	"melodyfind/internal/ingest/discover"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/oserr"
)

// outcome is what became of one file.
type outcome struct {
	entry    catalog.Entry // without lines if the file was skipped
	skip     string        // why
	retry    bool          // the cause may pass although the file stays the same
	warnings []string
}

func sourceOf(file discover.File) catalog.Source {
	return catalog.Source{Path: file.Path, Size: file.Size, Stamp: file.Stamp}
}

// gather fills in the new contents: from the old ones where a file is unchanged or out of reach, else by parsing.
func (r *refresh) gather(ctx context.Context) error {
	slices.SortFunc(r.files, func(a, b discover.File) int { return strings.Compare(a.Path, b.Path) })
	r.files = slices.CompactFunc(r.files, func(a, b discover.File) bool { return a.Path == b.Path })
	kept := make([]bool, len(r.before.Entries))
	stale := r.reuseUnchanged(kept)
	outcomes, err := parseFiles(ctx, stale, r.progress)
	if err != nil {
		return err
	}
	replaced := r.record(stale, outcomes, kept)
	for i, entry := range r.before.Entries {
		switch {
		case kept[i], !replaced[i] && r.outOfReach(entry.Path):
			r.contents.Entries = append(r.contents.Entries, entry)
		case !replaced[i]:
			r.report.Removed++
		}
	}
	r.changed = r.changed || r.report.Removed > 0 || len(r.contents.Skips) != len(r.before.Skips)
	return nil
}

// outOfReach reports whether a path is still to be indexed, but could not be looked at.
func (r *refresh) outOfReach(path string) bool {
	return under(r.unreachable, path) &&
		slices.ContainsFunc(r.contents.Roots, func(root string) bool { return discover.Contains(root, path) && r.wanted(root, path) })
}

// reuseUnchanged marks the old entries that still hold, carries over old skips, and returns the files to parse.
func (r *refresh) reuseUnchanged(kept []bool) (stale []discover.File) {
	sameReader := r.before.Revision == readerRevision
	for _, file := range r.files {
		entry, wasEntry := slices.BinarySearchFunc(r.before.Entries, file.Path, byPath)
		skip, wasSkip := slices.BinarySearchFunc(r.before.Skips, file.Path, func(s catalog.Skip, path string) int { return strings.Compare(s.Path, path) })
		switch {
		case sameReader && wasEntry && r.before.Entries[entry].Source == sourceOf(file):
			kept[entry] = true
		case sameReader && wasSkip && r.before.Skips[skip].Source == sourceOf(file):
			r.contents.Skips = append(r.contents.Skips, r.before.Skips[skip])
		default:
			stale = append(stale, file)
		}
	}
	for _, skip := range r.before.Skips {
		_, listed := slices.BinarySearchFunc(r.files, skip.Path, func(f discover.File, path string) int { return strings.Compare(f.Path, path) })
		if !listed && r.outOfReach(skip.Path) {
			r.contents.Skips = append(r.contents.Skips, skip)
		}
	}
	return stale
}

// record adds what was parsed, and returns which old entries have a new one in their place.
func (r *refresh) record(files []discover.File, outcomes []outcome, kept []bool) (replaced []bool) {
	replaced = make([]bool, len(kept))
	r.contents.Entries = make([]catalog.Entry, 0, len(r.files))
	for i, result := range outcomes {
		path := files[i].Path
		old, wasEntry := slices.BinarySearchFunc(r.before.Entries, path, byPath)
		switch {
		case result.retry && wasEntry:
			kept[old] = true
			r.report.Unreachable = append(r.report.Unreachable, Remark{path, result.skip})
			continue
		case result.retry:
			r.report.Skipped = append(r.report.Skipped, Remark{path, result.skip})
			continue
		case result.skip != "":
			r.contents.Skips = append(r.contents.Skips, catalog.Skip{Source: sourceOf(files[i]), Reason: result.skip})
		default:
			r.contents.Entries = append(r.contents.Entries, result.entry)
			if wasEntry {
				replaced[old] = true
			}
		}
		r.report.Read++
		r.changed = true
		for _, warning := range result.warnings {
			r.report.Warnings = append(r.report.Warnings, Remark{path, warning})
		}
	}
	return replaced
}

// batchSize keeps the members of an archive with one worker, which then opens it less often.
const batchSize = 16

// parseFiles reads files on every core.
func parseFiles(ctx context.Context, files []discover.File, progress func(done, total int)) ([]outcome, error) {
	outcomes := make([]outcome, len(files))
	var next, notes atomic.Int64
	var reporting sync.Mutex
	done := 0
	workers, ctx := errgroup.WithContext(ctx)
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() error {
			var reader discover.Reader
			defer reader.Close()
			for from := int(next.Add(batchSize)) - batchSize; from < len(files); from = int(next.Add(batchSize)) - batchSize {
				to := min(from+batchSize, len(files))
				for i := from; i < to && ctx.Err() == nil; i++ {
					outcomes[i] = parseFile(&reader, files[i])
					if notes.Add(int64(outcomes[i].entry.NoteCount())) > catalog.MaxNotes {
						return catalog.ErrTooLarge
					}
				}
				if ctx.Err() != nil {
					return ctx.Err()
				}
				if progress != nil {
					reporting.Lock()
					done += to - from
					progress(done, len(files))
					reporting.Unlock()
				}
			}
			return nil
		})
	}
	return outcomes, workers.Wait()
}

func parseFile(reader *discover.Reader, file discover.File) outcome {
	data, err := reader.Read(file)
	if err != nil {
		var errno syscall.Errno
		return outcome{skip: oserr.Cause(err).Error(), retry: errors.As(err, &errno) || errors.Is(err, fs.ErrPermission)}
	}
	score, err := ParseScore(file.Path, data)
	if err != nil {
		return outcome{skip: err.Error()}
	}
	return outcome{entry: score.Entry(sourceOf(file)), warnings: score.Warnings}
}
