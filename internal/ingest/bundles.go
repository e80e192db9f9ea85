package ingest

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"slices"
	"strings"

	"melodyfind/internal/ingest/discover"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/oserr"
)

// A bundle is an archive that can only be read from front to back. The index remembers each, so as to leave it unopened
// while it stays the same.

// sortOutBundles keeps all that came from unchanged bundles, and leaves in bundles only those to read.
func (r *refresh) sortOutBundles() {
	listed := sortFiles(r.bundles)
	r.bundles = nil
	for _, bundle := range listed {
		old, found := slices.BinarySearchFunc(r.before.Bundles, bundle.Path, byPath)
		if found && r.before.Bundles[old] == sourceOf(bundle) && !r.wantsMoreOf(bundle.Path) {
			r.after.Bundles = append(r.after.Bundles, sourceOf(bundle))
			r.keepUnder(bundle.Path)
		} else {
			r.bundles = append(r.bundles, bundle)
		}
	}
}

// wantsMoreOf reports whether something inside a bundle was left out, and no longer is.
func (r *refresh) wantsMoreOf(bundle string) bool {
	return slices.ContainsFunc(r.before.Excluded, func(path string) bool { return discover.Contains(bundle, path) && r.stillWanted(path) })
}

// keepUnder carries over the old scores and skips of a bundle that have not been dealt with.
func (r *refresh) keepUnder(bundle string) {
	first, _ := slices.BinarySearchFunc(r.scores, bundle, byPath)
	for i := first; i < len(r.scores) && strings.HasPrefix(r.scores[i].Path, bundle); i++ {
		if path := r.scores[i].Path; r.fates[i] == removed && discover.Contains(bundle, path) && r.stillWanted(path) {
			r.keep(i)
		}
	}
	first, _ = slices.BinarySearchFunc(r.before.Skips, bundle, skipByPath)
	for _, skip := range r.before.Skips[first:] {
		if !strings.HasPrefix(skip.Path, bundle) {
			break
		} else if discover.Contains(bundle, skip.Path) && r.stillWanted(skip.Path) {
			r.after.Skips = append(r.after.Skips, skip)
		}
	}
}

// unpack submits the members of a bundle that are new or changed. It returns what to do once they have been recorded.
func (r *refresh) unpack(ctx context.Context, bundle discover.File, submit func(*job) error) (finish func(), _ error) {
	var refused error
	skipped, err := discover.Unpack(ctx, bundle, func(member discover.File, data []byte) error {
		// One root may lie inside the archive that is another.
		if r.stillWanted(member.Path) && !r.reuse(member) && !r.taken[member.Path] {
			r.taken[member.Path], r.total = true, r.total+1
			refused = submit(&job{file: member, data: data})
		}
		return refused
	})
	if stopped := cmp.Or(refused, ctx.Err()); stopped != nil {
		return nil, stopped
	}
	return func() { r.finishBundle(bundle, skipped, err) }, nil
}

func (r *refresh) finishBundle(bundle discover.File, skipped []discover.Skip, err error) {
	if err == nil {
		r.after.Bundles = append(r.after.Bundles, sourceOf(bundle))
		for _, skip := range skipped {
			if r.stillWanted(skip.Path) {
				r.after.Skips = append(r.after.Skips, catalog.Skip{Source: catalog.Source{Path: skip.Path}, Reason: skip.Reason})
			}
		}
		return
	}
	// As with a zip archive that cannot be opened, nothing is lost, and the next update tries again.
	remark := Remark{bundle.Path, oserr.Cause(err).Error()}
	r.report.Skipped = append(r.report.Skipped, remark)
	if errors.Is(err, fs.ErrNotExist) && !mayPass(err) {
		r.dropRoot(bundle.Path)
	} else if r.keepUnder(bundle.Path); r.held(bundle.Path) {
		r.report.Unreachable = append(r.report.Unreachable, remark)
	}
}
