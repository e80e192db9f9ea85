package ingest

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"melodyfind/internal/ingest/discover"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/oserr"
)

// readerRevision goes up whenever the same file would give other lines, titles or bars than before.
// Each file is then parsed again by the first update that can reach it.
const readerRevision = 3

// refresh works out the new state of an index from the old one and from what is on disk.
type refresh struct {
	Options                        // with absolute paths
	old           *catalog.Catalog // nil if there is none
	scores        []catalog.Source // its files, by path
	written       time.Time        // when it was
	before, after catalog.Origins

	files   []discover.File
	partial map[string]bool // books and archives of which only a part is or was wanted

	stays      []bool          // for each score: it is kept or replaced
	kept       []int           // files of the old catalog
	holdsAdded bool            // a score lies at or under one of the added paths
	total      int             // files to parse, as far as they are known
	taken      map[string]bool // members of bundles among them, and files whose names end as the paths of a book do
	report     Report
}

// errUnchanged ends an update that turns out to have nothing to write.
var errUnchanged = errors.New("nothing has changed")

// run has the new state saved, unless it is the old one.
func (r *refresh) run(ctx context.Context, save func(*catalog.Update) error) error {
	r.report = Report{Skipped: []Remark{}, Warnings: []Remark{}, Unreachable: []Remark{}}
	if err := r.survey(ctx); err != nil {
		return err
	}
	update := &catalog.Update{Old: r.old, Kept: r.kept}
	for _, file := range r.files {
		update.Incoming += file.Size
	}
	update.Fill = func(w *catalog.Writer) (catalog.Origins, error) {
		err := r.gather(ctx, w)
		if err == nil && len(r.files) > 0 {
			err = r.conclude()
		}
		return r.after, err
	}
	if len(r.files) == 0 { // then a file need not be begun to see that there is nothing to save
		if err := r.conclude(); err != nil {
			return err
		}
	}
	return save(update)
}

// survey compares the old state with what is on disk, without reading any file.
func (r *refresh) survey(ctx context.Context) (err error) {
	for _, paths := range []*[]string{&r.Add, &r.Remove, &r.Exclude} {
		if *paths, err = absolute(*paths); err != nil {
			return err
		}
	}
	if r.old != nil {
		moves := follower{Catalog: r.old}
		moves.confirm = func(root, place string) bool { return moves.holdsNearlyAll(ctx, root, place) }
		if moves.followIndex(r.after.Home); len(r.Add) > 0 && len(r.Remove) == 0 {
			moves.followInto(r.Add)
		}
		r.before, r.scores, r.stays = r.old.Origins(), make([]catalog.Source, r.old.Files()), make([]bool, r.old.Files())
		for i := range r.scores {
			r.scores[i] = r.old.Source(r.old.ByPath(i))
		}
	}
	if err := r.chooseRoots(); err != nil {
		return err
	}
	r.taken, r.partial = map[string]bool{}, map[string]bool{}
	for _, path := range slices.Concat(r.before.Roots, r.before.Excluded, r.after.Roots, r.after.Excluded) {
		for ; path != parentOf(path); path = parentOf(path) {
			r.partial[parentOf(path)] = true
		}
	}
	for _, root := range slices.Clone(r.after.Roots) {
		if err := r.list(ctx, root); err != nil {
			return err
		}
	}
	r.sortOut()
	return nil
}

// conclude finishes the report, and says if there is nothing to save.
func (r *refresh) conclude() error {
	for _, stays := range r.stays {
		if !stays {
			r.report.Removed++
		}
	}
	r.after.Sort()
	r.report.Skipped = append(r.report.Skipped, RemarksOf(r.after.Skips)...)
	slices.SortStableFunc(r.report.Skipped, func(a, b Remark) int { return strings.Compare(a.Path, b.Path) })
	r.report.Skipped = slices.Compact(r.report.Skipped)
	switch {
	case len(r.Add) > 0 && r.report.Removed == 0 && !r.holdsAdded:
		return ErrNothingToIndex
	case r.old == nil || r.old.Outdated() || r.report.Read > 0 || r.report.Removed > 0:
	case r.after.Home != r.before.Home && len(r.report.Unreachable) == 0: // the next move is reckoned from here
	case r.sameScope() && slices.Equal(r.after.Skips, r.before.Skips) && slices.Equal(r.after.Bundles, r.before.Bundles):
		return errUnchanged
	}
	return nil
}

// sameScope reports whether the same paths are to be indexed as before.
func (r *refresh) sameScope() bool {
	return slices.Equal(r.after.Roots, r.before.Roots) && slices.Equal(r.after.Excluded, r.before.Excluded)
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
