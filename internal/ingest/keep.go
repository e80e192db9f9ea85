package ingest

import (
	"slices"
	"strings"

	"melodyfind/internal/ingest/discover"
	"melodyfind/internal/store/catalog"
)

func sourceOf(file discover.File) catalog.Source {
	return catalog.Source{Path: file.Path, Size: file.Size, Stamp: file.Stamp, Revision: readerRevision}
}

// sortOut keeps what is unchanged or out of reach, and leaves in files only those to read.
func (r *refresh) sortOut() {
	slices.SortFunc(r.files, func(a, b discover.File) int { return strings.Compare(a.Path, b.Path) })
	r.files = slices.CompactFunc(r.files, func(a, b discover.File) bool { return a.Path == b.Path })
	for _, file := range r.files {
		if discover.FileOf(file.Path) != file.Path {
			r.taken[file.Path] = true
		}
	}
	isLost := func(path string) bool {
		_, listed := enclosing(r.files, path, fileByPath) // one root may reach what another does not
		return !listed && r.stillWanted(path)
	}
	for _, lost := range r.report.Unreachable {
		r.keepUnder(lost.Path, isLost)
		for _, bundle := range r.before.Bundles {
			if discover.Contains(lost.Path, bundle.Path) && isLost(bundle.Path) {
				r.after.Bundles = append(r.after.Bundles, bundle)
			}
		}
	}
	r.files = slices.Clone(slices.DeleteFunc(r.files, r.reuse))
}

// eachUnder visits the old scores and skips at or under a path. keep carries one over.
func (r *refresh) eachUnder(path string, visit func(old catalog.Source, keep func())) {
	skips := r.before.Skips
	for i, end := rangeUnder(path, len(r.scores), func(i int) string { return r.scores[i].Path }); i < end; i++ {
		visit(r.scores[i], func() { r.keep(i) })
	}
	for i, end := rangeUnder(path, len(skips), func(i int) string { return skips[i].Path }); i < end; i++ {
		visit(skips[i].Source, func() { r.after.Skips = append(r.after.Skips, skips[i]) })
	}
}

// keepUnder carries over all under a path that is wanted.
func (r *refresh) keepUnder(path string, wanted func(path string) bool) {
	r.eachUnder(path, func(old catalog.Source, keep func()) {
		if wanted(old.Path) {
			keep()
		}
	})
}

// enclosing finds, among some files by path, the one that a path is or lies in: a book or an archive.
func enclosing[File any](files []File, path string, compare func(File, string) int) (file File, found bool) {
	for ; path != parentOf(path); path = parentOf(path) {
		if at, found := slices.BinarySearchFunc(files, path, compare); found {
			return files[at], true
		}
	}
	return file, false
}

// reuse carries over what came from a file, if that still holds.
func (r *refresh) reuse(file discover.File) (found bool) {
	if r.partial[file.Path] && len(r.Add) > 0 && !r.sameScope() {
		return false // more of it may be wanted than was
	}
	if file.IsBundle() {
		old, found := slices.BinarySearchFunc(r.before.Bundles, file.Path, byPath)
		if found = found && r.before.Bundles[old] == sourceOf(file); found {
			r.after.Bundles = append(r.after.Bundles, sourceOf(file))
			r.keepUnder(file.Path, r.stillWanted)
		}
		return found
	}
	// A score that a newer revision could not read has been kept, so its whole book is tried again.
	if slices.ContainsFunc(r.heldUnder(file.Path), func(old catalog.Source) bool { return old.Revision != readerRevision }) {
		return false
	}
	r.eachUnder(file.Path, func(old catalog.Source, keep func()) {
		path := old.Path
		if old.Path = file.Path; old == sourceOf(file) && (path == file.Path || !r.taken[path]) {
			if found = true; !r.partial[file.Path] || r.stillWanted(path) {
				keep()
			}
		}
	})
	return found
}

func (r *refresh) keep(score int) {
	if !r.stays[score] {
		file := r.old.ByPath(score)
		r.stays[score], r.kept = true, append(r.kept, file)
		r.count(r.scores[score].Path, r.old.NotesIn(file))
	}
}

// count adds a score of the new index to the report.
func (r *refresh) count(path string, notes int) {
	r.report.Scores, r.report.Notes = r.report.Scores+1, r.report.Notes+notes
	r.holdsAdded = r.holdsAdded || under(r.Add, path)
}
