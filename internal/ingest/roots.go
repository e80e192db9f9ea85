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
			!slices.ContainsFunc(r.scores, func(e catalog.Source) bool { return isInside(e.Path) }) &&
			!slices.ContainsFunc(r.before.Skips, func(s catalog.Skip) bool { return isInside(s.Path) }) {
			return &oserr.FileError{Path: path, Err: errors.New("not in the index")}
		}
		roots, excluded = slices.DeleteFunc(roots, isInside), slices.DeleteFunc(excluded, isInside)
		if under(roots, path) {
			excluded = append(excluded, path)
		}
	}
	excluded = slices.DeleteFunc(excluded, func(path string) bool { return under(add, path) })
	r.after.Roots = slices.Compact(slices.Sorted(slices.Values(append(roots, add...))))
	r.after.Excluded = slices.Sorted(slices.Values(excluded))
	return nil
}

// wanted reports whether a path under a root is to be indexed from that root.
func (r *refresh) wanted(root, path string) bool {
	return !slices.ContainsFunc(r.after.Excluded, func(excluded string) bool {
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
		r.outage(root, oserr.Cause(err).Error())
	case known && len(listing.Files) == 0 && looksUnmounted(root) && r.held(root):
		r.outage(root, "the folder is empty, as if its disk were not mounted")
	}
	for _, file := range listing.Files {
		if r.wanted(root, file.Path) {
			r.files = append(r.files, file)
		}
	}
	for _, bundle := range listing.Bundles {
		if r.wanted(root, bundle.Path) {
			r.bundles = append(r.bundles, bundle)
		}
	}
	for _, skip := range listing.Skipped {
		if r.wanted(root, skip.Path) {
			r.report.Skipped = append(r.report.Skipped, Remark(skip))
		}
	}
	for _, path := range listing.Unreachable {
		if r.wanted(root, path) && r.held(path) {
			r.outage(path, "it cannot be read")
		}
	}
	return nil
}

func (r *refresh) dropRoot(root string) {
	r.after.Roots = slices.DeleteFunc(r.after.Roots, func(other string) bool { return other == root })
}

// outage notes a path that cannot be looked at, whose scores are kept.
func (r *refresh) outage(path, reason string) {
	r.unreachable = append(r.unreachable, path)
	r.report.Unreachable = append(r.report.Unreachable, Remark{path, reason})
}

// held reports whether the index had a score at or under a path.
func (r *refresh) held(path string) bool {
	for _, first := range [...]string{path, strings.TrimSuffix(path, string(filepath.Separator)) + string(filepath.Separator)} {
		at, _ := slices.BinarySearchFunc(r.scores, first, byPath)
		if at < len(r.scores) && discover.Contains(path, r.scores[at].Path) {
			return true
		}
	}
	return false
}

func byPath(score catalog.Source, path string) int { return strings.Compare(score.Path, path) }

// wasDeletedFile tells a single file that is gone from its folder from one whose disk is gone.
func (r *refresh) wasDeletedFile(root string, err error) bool {
	_, wasFile := slices.BinarySearchFunc(r.scores, root, byPath)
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
