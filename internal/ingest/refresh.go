package ingest

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"melodyfind/internal/ingest/discover"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/oserr"
)

// readerRevision goes up whenever the same file would give other lines, titles or bars than before.
// The next update then parses again every file that it can reach.
const readerRevision = 1

// refresh works out the new contents of an index from the old ones and from what is on disk.
type refresh struct {
	before   catalog.Contents
	progress func(done, total int)

	files       []discover.File
	unreachable []string

	contents catalog.Contents
	report   Report
	changed  bool
}

func newRefresh(before catalog.Contents, progress func(done, total int)) *refresh {
	return &refresh{
		before: before, progress: progress, contents: catalog.Contents{Revision: readerRevision},
		report: Report{Skipped: []Remark{}, Warnings: []Remark{}, Unreachable: []Remark{}},
	}
}

func (r *refresh) run(ctx context.Context, add, remove []string) error {
	add, err := absolute(add)
	if err != nil {
		return err
	}
	if remove, err = absolute(remove); err != nil {
		return err
	}
	if err := r.chooseRoots(add, remove); err != nil {
		return err
	}
	for _, root := range slices.Clone(r.contents.Roots) {
		if err := r.list(ctx, root); err != nil {
			return err
		}
	}
	if err := r.gather(ctx); err != nil {
		return err
	}
	r.changed = r.changed || !slices.Equal(r.contents.Roots, r.before.Roots) || !slices.Equal(r.contents.Excluded, r.before.Excluded)
	r.summarize()
	r.before, r.files = catalog.Contents{}, nil
	if len(add) == 0 || r.report.Removed > 0 || slices.ContainsFunc(r.contents.Entries, func(e catalog.Entry) bool { return under(add, e.Path) }) {
		return nil
	}
	return ErrNothingToIndex
}

func absolute(paths []string) ([]string, error) {
	result := make([]string, len(paths))
	for i, path := range paths {
		if path == "" {
			return nil, errors.New("a path is empty")
		}
		var err error
		if result[i], err = filepath.Abs(path); err != nil {
			return nil, &oserr.FileError{Path: path, Err: err}
		}
	}
	return result, nil
}

func under(roots []string, path string) bool {
	return slices.ContainsFunc(roots, func(root string) bool { return discover.Contains(root, path) })
}

// chooseRoots applies the additions and removals. A path removed from inside a root is remembered as
// excluded, or the next refresh would bring it back.
func (r *refresh) chooseRoots(add, remove []string) error {
	roots, excluded := slices.Clone(r.before.Roots), slices.Clone(r.before.Excluded)
	for _, path := range remove {
		isInside := func(inner string) bool { return discover.Contains(path, inner) }
		if !slices.ContainsFunc(r.before.Roots, isInside) &&
			!slices.ContainsFunc(r.before.Entries, func(e catalog.Entry) bool { return isInside(e.Path) }) &&
			!slices.ContainsFunc(r.before.Skips, func(s catalog.Skip) bool { return isInside(s.Path) }) {
			return &oserr.FileError{Path: path, Err: errors.New("not in the index")}
		}
		roots, excluded = slices.DeleteFunc(roots, isInside), slices.DeleteFunc(excluded, isInside)
		if under(roots, path) {
			excluded = append(excluded, path)
		}
	}
	excluded = slices.DeleteFunc(excluded, func(path string) bool { return under(add, path) })
	r.contents.Roots = slices.Compact(slices.Sorted(slices.Values(append(roots, add...))))
	r.contents.Excluded = slices.Sorted(slices.Values(excluded))
	return nil
}

// wanted reports whether a path under a root is to be indexed from that root.
func (r *refresh) wanted(root, path string) bool {
	return !slices.ContainsFunc(r.contents.Excluded, func(excluded string) bool {
		return discover.Contains(root, excluded) && discover.Contains(excluded, path)
	})
}

// list finds the files under one root, and notes what cannot be reached.
func (r *refresh) list(ctx context.Context, root string) error {
	listing, err := discover.Walk(ctx, root)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	_, known := slices.BinarySearch(r.before.Roots, root)
	switch {
	case err != nil && !known:
		r.report.Skipped = append(r.report.Skipped, Remark{root, oserr.Cause(err).Error()})
		r.dropRoot(root)
	case err != nil && r.wasDeletedFile(root, err):
		r.dropRoot(root)
	case err != nil:
		r.keep(root, oserr.Cause(err).Error())
	case known && len(listing.Files) == 0 && looksUnmounted(root) && r.held(root):
		r.keep(root, "the folder is empty, as if its disk were not mounted")
	}
	for _, file := range listing.Files {
		if r.wanted(root, file.Path) {
			r.files = append(r.files, file)
		}
	}
	for _, skip := range listing.Skipped {
		if r.wanted(root, skip.Path) {
			r.report.Skipped = append(r.report.Skipped, Remark(skip))
		}
	}
	for _, path := range listing.Unreachable {
		if r.wanted(root, path) && r.held(path) {
			r.keep(path, "it cannot be read")
		}
	}
	return nil
}

func (r *refresh) dropRoot(root string) {
	r.contents.Roots = slices.DeleteFunc(r.contents.Roots, func(other string) bool { return other == root })
}

func (r *refresh) keep(path, reason string) {
	r.unreachable = append(r.unreachable, path)
	r.report.Unreachable = append(r.report.Unreachable, Remark{path, reason})
}

// held reports whether the index had a score at or under a path.
func (r *refresh) held(path string) bool {
	for _, first := range [...]string{path, strings.TrimSuffix(path, string(filepath.Separator)) + string(filepath.Separator)} {
		at, _ := slices.BinarySearchFunc(r.before.Entries, first, byPath)
		if at < len(r.before.Entries) && discover.Contains(path, r.before.Entries[at].Path) {
			return true
		}
	}
	return false
}

func byPath(entry catalog.Entry, path string) int { return strings.Compare(entry.Path, path) }

// wasDeletedFile tells a single file that is gone from its folder from one whose disk is gone.
func (r *refresh) wasDeletedFile(root string, err error) bool {
	_, wasFile := slices.BinarySearchFunc(r.before.Entries, root, byPath)
	folder := filepath.Dir(root)
	info, folderErr := os.Stat(folder)
	return errors.Is(err, fs.ErrNotExist) && (wasFile || !r.held(root)) && folderErr == nil && info.IsDir() && !looksUnmounted(folder)
}

// looksUnmounted reports whether a path is a folder with nothing at all in it, as a mount point is without its disk.
func looksUnmounted(path string) bool {
	folder, err := os.Open(path)
	if err != nil {
		return false
	}
	defer folder.Close()
	_, err = folder.Readdirnames(1)
	return err == io.EOF
}

func (r *refresh) summarize() {
	r.report.Scores = len(r.contents.Entries)
	for i := range r.contents.Entries {
		r.report.Notes += r.contents.Entries[i].NoteCount()
	}
	r.report.Skipped = append(r.report.Skipped, RemarksOf(r.contents.Skips)...)
	slices.SortStableFunc(r.report.Skipped, func(a, b Remark) int { return strings.Compare(a.Path, b.Path) })
	r.report.Skipped = slices.Compact(r.report.Skipped)
}
