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
