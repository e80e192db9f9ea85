package ingest

import (
	"context"
	"errors"
	"slices"
	"strings"

	"melodyfind/internal/formats"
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
	for _, file := range r.files {
		if discover.FileOf(file.Path) != file.Path {
			r.taken[file.Path] = true
		}
	}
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
	files, path := r.files, discover.FileOf(path)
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

// reuse carries over a file's old scores and skips, if they still hold.
func (r *refresh) reuse(file discover.File) (found bool) {
	if r.wantsMoreOf(file.Path) {
		return false
	}
	holds := func(old catalog.Source) bool {
		path := old.Path
		old.Path = file.Path
		return old == sourceOf(file) && (path == file.Path || discover.FileOf(path) == file.Path && !r.taken[path])
	}
	wanted, skips := func(path string) bool { return !r.partial[file.Path] || r.stillWanted(path) }, r.before.Skips
	first, end := rangeUnder(file.Path, len(r.scores), func(i int) string { return r.scores[i].Path })
	// A score that was kept through a mishap has an older source, so its whole book is tried again.
	if slices.ContainsFunc(r.scores[first:end], func(old catalog.Source) bool { return old.Revision != readerRevision }) {
		return false
	}
	for i := first; i < end; i++ {
		if holds(r.scores[i]) {
			if found = true; wanted(r.scores[i].Path) {
				r.keep(i)
			}
		}
	}
	for i, end := rangeUnder(file.Path, len(skips), func(i int) string { return skips[i].Path }); i < end; i++ {
		if holds(skips[i].Source) {
			if found = true; wanted(skips[i].Path) {
				r.after.Skips = append(r.after.Skips, skips[i])
			}
		}
	}
	return found
}

// wantsMoreOf reports whether something may have been left out of a book that is no longer to be.
func (r *refresh) wantsMoreOf(book string) bool {
	return r.partial[book] && len(r.added) > 0 && !r.sameScope()
}

// jobFor returns the work of parsing a file. data may be nil.
func (r *refresh) jobFor(file discover.File, data []byte) *job {
	j := &job{file: file, data: data}
	if r.partial[file.Path] {
		j.wanted = r.stillWanted
	}
	return j
}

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
			if err := submit(r.jobFor(file, nil)); err != nil {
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
	r.total = len(r.files)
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
	read := false
	for _, score := range j.scores {
		if score.path != j.file.Path && r.taken[score.path] {
			continue // a file has that very name
		}
		source, held := sourceOf(j.file), r.heldUnder(score.path)
		switch source.Path = score.path; {
		case score.err == nil:
			if err := r.add(w, score); err != nil {
				return err
			}
			read = true
		case len(held) > 0 && isMishap(j, held[0]):
			r.keepUnder(score.path, nil)
			r.outage(score.path, score.err.Error())
		case j.retry:
			r.passOver(score.path, score.err.Error())
		case errors.Is(score.err, formats.ErrNotMusic) && !slices.Contains(r.after.Roots, score.path):
			r.after.Skips = append(r.after.Skips, catalog.Skip{Source: source})
		default:
			r.after.Skips, read = append(r.after.Skips, catalog.Skip{Source: source, Reason: score.err.Error()}), true
		}
	}
	if read {
		r.report.Read++
	}
	return nil
}

func (r *refresh) add(w *catalog.Writer, score outcome) error {
	for _, warning := range score.warnings {
		r.report.Warnings = append(r.report.Warnings, Remark{Path: score.path, Reason: warning})
	}
	if old, found := slices.BinarySearchFunc(r.scores, score.path, byPath); found {
		r.stays[old] = true
	}
	r.count(score.path, score.prepared.NoteCount())
	return w.Add(score.prepared)
}
