package ingest

import (
	"context"
	"errors"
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
func (r *refresh) chooseRoots() error {
	roots, excluded := slices.Clone(r.before.Roots), slices.Clone(r.before.Excluded)
	for _, path := range r.Remove {
		isInside := func(inner string) bool { return discover.Contains(path, inner) }
		if !slices.ContainsFunc(r.before.Roots, isInside) && !r.held(path) &&
			!slices.ContainsFunc(r.before.Skips, func(s catalog.Skip) bool { return isInside(s.Path) }) {
			return &oserr.FileError{Path: path, Err: errors.New("not in the index")}
		}
		roots, excluded = slices.DeleteFunc(roots, isInside), slices.DeleteFunc(excluded, isInside)
		if under(roots, path) {
			excluded = append(excluded, path)
		}
	}
	excluded = slices.DeleteFunc(excluded, func(path string) bool { return under(r.Add, path) })
	r.after.Roots, r.after.Excluded = append(roots, r.Add...), append(excluded, r.Exclude...)
	r.after.Sort()
	return nil
}

// wanted reports whether a path under a root is to be indexed from that root.
func (r *refresh) wanted(root, path string) bool {
	return !slices.ContainsFunc(r.after.Excluded, func(excluded string) bool {
		return discover.Contains(root, excluded) && discover.Contains(excluded, path)
	})
}

func (r *refresh) stillWanted(path string) bool {
	return slices.ContainsFunc(r.after.Roots, func(root string) bool { return discover.Contains(root, path) && r.wanted(root, path) })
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
		r.passOver(root, oserr.Cause(err).Error())
		r.dropRoot(root)
	case err != nil && r.wasDeletedFile(root, err):
		r.dropRoot(root)
	case err != nil:
		r.outage(root, oserr.Cause(err).Error())
	default:
		if doubt := r.doubtRoot(root, listing); known && doubt != "" {
			r.outage(root, doubt)
		} else {
			r.take(root, listing)
		}
	}
	return nil
}

func (r *refresh) take(root string, listing discover.Listing) {
	for _, folder := range listing.Empty {
		if folder != root && r.doubtsEmpty(folder, listing) {
			listing.Unreachable = append(listing.Unreachable, Remark{Path: folder, Reason: unmounted})
		}
	}
	r.files = append(r.files, slices.DeleteFunc(listing.Files, func(file discover.File) bool { return !r.wanted(root, file.Path) })...)
	for i, skip := range slices.Concat(listing.Skipped, listing.Unreachable) {
		switch {
		case !r.wanted(root, skip.Path):
		case r.held(skip.Path):
			r.outage(skip.Path, skip.Reason)
		case i < len(listing.Skipped):
			r.passOver(skip.Path, skip.Reason)
		}
	}
}

func (r *refresh) dropRoot(root string) {
	r.after.Roots = slices.DeleteFunc(r.after.Roots, func(other string) bool { return other == root })
}

// passOver notes a path that gave no score this time, and is tried again the next.
func (r *refresh) passOver(path, reason string) {
	r.report.Skipped = append(r.report.Skipped, Remark{Path: path, Reason: reason})
}

// outage notes a path that cannot be looked at, whose scores are kept.
func (r *refresh) outage(path, reason string) {
	r.report.Unreachable = append(r.report.Unreachable, Remark{Path: path, Reason: reason})
}

// held reports whether the index had a score at or under a path.
func (r *refresh) held(path string) bool { return len(r.heldUnder(path)) > 0 }

func (r *refresh) heldUnder(path string) []catalog.Source {
	first, end := rangeUnder(path, len(r.scores), func(i int) string { return r.scores[i].Path })
	return r.scores[first:end]
}

func byPath(score catalog.Source, path string) int { return strings.Compare(score.Path, path) }

func fileByPath(file discover.File, path string) int { return strings.Compare(file.Path, path) }

// A score whose file is not found leaves the index. What follows tells the accidents that look like that from deletions.

const (
	// manyFiles are seldom deleted at once, down to the last.
	manyFiles = 8
	// strayShare allows for a few files that were copied to a mount point while its disk was away: one in so many.
	strayShare = 50

	unmounted = "the folder is empty, as if its disk were not mounted"
	swapped   = "its scores are gone, as if another disk were mounted"
)

// doubtRoot says why a root that could be listed is not to be believed, if so.
func (r *refresh) doubtRoot(root string, listing discover.Listing) (reason string) {
	switch held := filesOf(r.heldUnder(root)); {
	case len(held) == 0 || under(r.Remove, root):
	case slices.Contains(listing.Empty, root):
		return unmounted
	case len(held) >= manyFiles && !discover.Contains(root, r.after.Home) && r.haveVanished(held, listing):
		return swapped
	}
	return ""
}

// doubtsEmpty reports whether an empty folder within a root may be a mount point.
// Deleting files changes their folder's time, whereas unmounting shows an old one.
func (r *refresh) doubtsEmpty(folder string, listing discover.Listing) bool {
	held := filesOf(r.heldUnder(folder))
	if len(held) == 0 || under(r.Remove, folder) {
		return false
	}
	info, err := os.Stat(folder)
	return (len(held) >= manyFiles || err == nil && info.ModTime().Before(r.written)) && r.haveVanished(held, listing)
}

// filesOf returns the files that some scores came from.
func filesOf(scores []catalog.Source) []catalog.Source {
	files := slices.Clone(scores)
	for i := range files {
		files[i].Path = discover.FileOf(files[i].Path)
	}
	return slices.Compact(files)
}

// haveVanished reports whether nearly all of some files are neither where they were, nor moved or renamed within a listing.
func (r *refresh) haveVanished(held []catalog.Source, listing discover.Listing) bool {
	var gone []catalog.Source
	unchanged := 0
	for _, file := range held {
		now, isThere := enclosing(listing.Files, file.Path, fileByPath)
		if bundle, inBundle := enclosing(r.before.Bundles, file.Path, byPath); inBundle {
			file = bundle
		}
		if !isThere {
			gone = append(gone, file)
		} else if now.Stamp == file.Stamp {
			unchanged++
		}
		if unchanged > len(held)/strayShare {
			return false
		}
	}
	// Renaming a file keeps its stamp, and copying it keeps its name.
	seen := map[catalog.Source]bool{}
	for _, file := range listing.Files {
		if !r.held(file.Path) {
			seen[catalog.Source{Size: file.Size, Stamp: file.Stamp}], seen[catalog.Source{Size: file.Size, Path: filepath.Base(file.Path)}] = true, true
		}
	}
	gone = slices.DeleteFunc(gone, func(file catalog.Source) bool {
		return seen[catalog.Source{Size: file.Size, Stamp: file.Stamp}] || seen[catalog.Source{Size: file.Size, Path: filepath.Base(file.Path)}]
	})
	return nearlyAll(len(gone), len(held))
}

// wasDeletedFile tells a single file that is gone from its folder from one whose disk is gone.
func (r *refresh) wasDeletedFile(root string, err error) bool {
	held := r.heldUnder(root)
	beside, folderErr := os.ReadDir(filepath.Dir(root))
	return errors.Is(err, fs.ErrNotExist) && (len(held) == 0 || discover.FileOf(held[0].Path) == discover.FileOf(root)) &&
		folderErr == nil && !discover.LooksEmpty(beside)
}

// isMishap reports whether a file that gave a score, and gives none now, is likely to give one again:
// a full disk or a cloud folder has left it empty, or it is the same as before and only the rules have changed.
func isMishap(now, was catalog.Source) bool {
	return now.Size == 0 || now.Size == was.Size && now.Stamp == was.Stamp
}
