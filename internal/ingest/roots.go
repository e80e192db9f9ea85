package ingest

import (
	"context"
	"errors"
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
