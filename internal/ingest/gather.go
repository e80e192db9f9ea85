package ingest

import (
	"context"
	"slices"
	"strings"

	"melodyfind/internal/ingest/discover"
	"melodyfind/internal/store/catalog"
)

// fate is what becomes of a score of the old index.
type fate uint8

const (
	removed fate = iota
	kept
	replaced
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
	listed := sortFiles(r.files)
	isLost := func(path string) bool {
		if !r.outOfReach(path) {
			return false
		}
		_, isListed := slices.BinarySearchFunc(listed, path, func(f discover.File, path string) int { return strings.Compare(f.Path, path) })
		return !isListed
	}
	for i, score := range r.scores {
		if isLost(score.Path) {
			r.keep(i)
		}
	}
	for _, skip := range r.before.Skips {
		if isLost(skip.Path) {
			r.after.Skips = append(r.after.Skips, skip)
		}
	}
	for _, bundle := range r.before.Bundles {
		if r.outOfReach(bundle.Path) {
			r.after.Bundles = append(r.after.Bundles, bundle)
		}
	}
	r.files = slices.Clone(slices.DeleteFunc(listed, r.reuse))
	r.sortOutBundles()
}

// outOfReach reports whether a path is still to be indexed, but could not be looked at.
func (r *refresh) outOfReach(path string) bool {
	return under(r.unreachable, path) && r.stillWanted(path)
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
	if r.fates[score] == kept {
		return
	}
	file := r.old.ByPath(score)
	r.fates[score], r.kept = kept, append(r.kept, file)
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
	case j.retry && wasScore:
		r.keep(score)
		r.report.Unreachable = append(r.report.Unreachable, Remark{path, j.skip})
		return nil
	case j.retry:
		r.report.Skipped = append(r.report.Skipped, Remark{path, j.skip})
		return nil
	}
	r.report.Read++
	for _, warning := range j.warnings {
		r.report.Warnings = append(r.report.Warnings, Remark{path, warning})
	}
	if j.prepared == nil {
		r.after.Skips = append(r.after.Skips, catalog.Skip{Source: sourceOf(j.file), Reason: j.skip})
		return nil
	}
	if r.count(path, j.prepared.NoteCount()); wasScore {
		r.fates[score] = replaced
	}
	return w.Add(j.prepared)
}
