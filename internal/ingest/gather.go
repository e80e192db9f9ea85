package ingest

import (
	"context"
	"slices"
	"strings"

	"melodyfind/internal/ingest/discover"
	"melodyfind/internal/store/catalog"
)

func sourceOf(file discover.File) catalog.Source {
	return catalog.Source{Path: file.Path, Size: file.Size, Stamp: file.Stamp, Revision: readerRevision}
}

func sortFiles(files []discover.File) []discover.File {
	slices.SortFunc(files, func(a, b discover.File) int { return strings.Compare(a.Path, b.Path) })
	return slices.CompactFunc(files, func(a, b discover.File) bool { return a.Path == b.Path })
}

// sortOut keeps what is unchanged or out of reach, and leaves in files only those to parse.
func (r *refresh) sortOut() {
	r.files, r.bundles = sortFiles(r.files), sortFiles(r.bundles)
	for _, lost := range r.report.Unreachable {
		r.keepUnder(lost.Path, r.isListed)
	}
	for _, bundle := range r.before.Bundles {
		isLost := slices.ContainsFunc(r.report.Unreachable, func(lost Remark) bool { return discover.Contains(lost.Path, bundle.Path) })
		if isLost && r.stillWanted(bundle.Path) && !r.isListed(bundle.Path) {
			r.after.Bundles = append(r.after.Bundles, bundle)
		}
	}
	r.files = slices.Clone(slices.DeleteFunc(r.files, r.reuse))
	r.bundles = slices.DeleteFunc(r.bundles, r.reuseBundle)
}

// isListed reports whether an old file is going to be looked at. One root may reach what another does not.
func (r *refresh) isListed(path string) bool {
	files := r.files
	if bundle, found := r.bundleOf(path); found {
		path, files = bundle.Path, r.bundles
	}
	_, found := slices.BinarySearchFunc(files, path, fileByPath)
	return found
}

// keepUnder carries over the old scores and skips under a path that have not been dealt with. except may be nil.
func (r *refresh) keepUnder(root string, except func(path string) bool) {
	each := func(count int, pathAt func(int) string, keep func(int)) {
		for i, end := rangeUnder(root, count, pathAt); i < end; i++ {
			if r.stillWanted(pathAt(i)) && (except == nil || !except(pathAt(i))) {
				keep(i)
			}
		}
	}
	skips := r.before.Skips
	each(len(r.scores), func(i int) string { return r.scores[i].Path }, r.keep)
	each(len(skips), func(i int) string { return skips[i].Path }, func(i int) { r.after.Skips = append(r.after.Skips, skips[i]) })
}

func (r *refresh) stillWanted(path string) bool {
	return slices.ContainsFunc(r.after.Roots, func(root string) bool { return discover.Contains(root, path) && r.wanted(root, path) })
}

// reuse carries over a file's old score or skip, if that still holds.
func (r *refresh) reuse(file discover.File) bool {
	if score, found := slices.BinarySearchFunc(r.scores, file.Path, byPath); found && r.scores[score] == sourceOf(file) {
		r.keep(score)
		return true
	}
	skip, found := slices.BinarySearchFunc(r.before.Skips, file.Path, skipByPath)
	if found = found && r.before.Skips[skip].Source == sourceOf(file); found {
		r.after.Skips = append(r.after.Skips, r.before.Skips[skip])
	}
	return found
}

func skipByPath(skip catalog.Skip, path string) int { return strings.Compare(skip.Path, path) }

func (r *refresh) keep(score int) {
	if r.stays[score] {
		return
	}
	file := r.old.ByPath(score)
	r.stays[score], r.kept = true, append(r.kept, file)
	r.count(r.scores[score].Path, r.old.NotesIn(file))
}

// count adds a score of the new index to the report.
func (r *refresh) count(path string, notes int) {
	r.report.Scores, r.report.Notes = r.report.Scores+1, r.report.Notes+notes
	r.holdsAdded = r.holdsAdded || under(r.added, path)
}

// gather parses the files that are new or changed.
func (r *refresh) gather(ctx context.Context, w *catalog.Writer) error {
	var finishes []func()
	feed := func(submit func(*job) error) error {
		for _, file := range r.files {
			if err := submit(&job{file: file}); err != nil {
				return err
			}
		}
		for _, bundle := range r.bundles {
			finish, err := r.unpack(ctx, bundle, submit)
			if err != nil {
				return err
			}
			finishes = append(finishes, finish)
		}
		return nil
	}
	known, done := len(r.kept), 0
	r.total, r.taken = len(r.files), map[string]bool{}
	err := parseAll(ctx, feed, func(j *job) error {
		if done++; r.progress != nil && (done%progressStep == 0 || done == r.total) {
			r.progress(done, r.total)
		}
		return r.record(w, j)
	})
	if err != nil {
		return err
	}
	for _, finish := range finishes {
		finish()
	}
	for _, file := range r.kept[known:] {
		w.Keep(file)
	}
	return nil
}

const progressStep = 16

// record adds what became of one file.
func (r *refresh) record(w *catalog.Writer, j *job) error {
	path := j.file.Path
	score, wasScore := slices.BinarySearchFunc(r.scores, path, byPath)
	switch {
	case j.prepared == nil && wasScore && isMishap(j, r.scores[score]):
		r.keep(score)
		r.outage(path, j.skip)
		return nil
	case j.retry:
		r.passOver(path, j.skip)
		return nil
	}
	r.report.Read++
	for _, warning := range j.warnings {
		r.report.Warnings = append(r.report.Warnings, Remark{Path: path, Reason: warning})
	}
	if j.prepared == nil {
		r.after.Skips = append(r.after.Skips, catalog.Skip{Source: sourceOf(j.file), Reason: j.skip})
		return nil
	}
	if r.count(path, j.prepared.NoteCount()); wasScore {
		r.stays[score] = true
	}
	return w.Add(j.prepared)
}
