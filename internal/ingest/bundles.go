package ingest

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"slices"

	"melodyfind/internal/ingest/discover"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/oserr"
)

// A bundle is an archive that can only be read from front to back. The index remembers each, so as to leave it unopened
// while it stays the same.

// reuseBundle keeps all that came from a bundle, if that is unchanged.
func (r *refresh) reuseBundle(bundle discover.File) bool {
	old, found := slices.BinarySearchFunc(r.before.Bundles, bundle.Path, byPath)
	if found = found && r.before.Bundles[old] == sourceOf(bundle) && !r.wantsMoreOf(bundle.Path) && !r.readmits(bundle.Path); found {
		r.after.Bundles = append(r.after.Bundles, sourceOf(bundle))
		r.keepUnder(bundle.Path, nil)
	}
	return found
}

// readmits reports whether something inside a bundle was left out, and no longer is.
func (r *refresh) readmits(bundle string) bool {
	return slices.ContainsFunc(r.before.Excluded, func(path string) bool { return discover.Contains(bundle, path) && r.stillWanted(path) })
}

// unpack submits the members of a bundle that are new or changed. It returns what to do once they have been recorded.
func (r *refresh) unpack(ctx context.Context, bundle discover.File, submit func(*job) error) (finish func(), _ error) {
	var refused error
	skipped, err := discover.Unpack(ctx, bundle, func(member discover.File, data []byte) error {
		// One root may lie inside the archive that is another.
		if (r.partial[member.Path] || r.stillWanted(member.Path)) && !r.taken[member.Path] && !r.reuse(member) {
			r.taken[member.Path], r.total = true, r.total+1
			refused = submit(r.jobFor(member, data))
		}
		return refused
	})
	if stopped := cmp.Or(refused, ctx.Err()); stopped != nil {
		return nil, stopped
	}
	return func() { r.finishBundle(bundle, skipped, err) }, nil
}

// finishBundle remembers a bundle that was read whole. Otherwise nothing is lost, and the next update tries again.
func (r *refresh) finishBundle(bundle discover.File, skipped []Remark, err error) {
	whole := err == nil
	for _, skip := range skipped {
		if r.held(skip.Path) {
			r.keepUnder(skip.Path, nil)
			r.outage(skip.Path, skip.Reason)
			whole = false
		} else if r.stillWanted(skip.Path) {
			r.after.Skips = append(r.after.Skips, catalog.Skip{Source: catalog.Source{Path: skip.Path}, Reason: skip.Reason})
		}
	}
	switch {
	case whole:
		r.after.Bundles = append(r.after.Bundles, sourceOf(bundle))
	case err == nil:
	case errors.Is(err, fs.ErrNotExist) && !mayPass(err) && len(skipped) == 0:
		r.passOver(bundle.Path, err.Error())
		r.dropRoot(bundle.Path)
	case r.held(bundle.Path):
		r.keepUnder(bundle.Path, nil)
		r.outage(bundle.Path, oserr.Cause(err).Error())
	default:
		r.passOver(bundle.Path, oserr.Cause(err).Error())
	}
}
