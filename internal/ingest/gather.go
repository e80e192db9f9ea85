package ingest

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"golang.org/x/sync/semaphore"

	"melodyfind/internal/formats"
	"melodyfind/internal/ingest/discover"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/oserr"
	"melodyfind/internal/support/parallel"
	"melodyfind/midi"
)

const (
	// maxWaiting bounds the files that wait for a slow one before them.
	maxWaiting = 256
	// maxParsing bounds the bytes of the files that are being parsed, which takes some tens of bytes of memory for each.
	maxParsing   = 8 << 20
	progressStep = 16
)

// gather parses the files that are new or changed, on every core.
func (r *refresh) gather(parent context.Context, w *catalog.Writer) (failure error) {
	ctx, stop := context.WithCancel(parent)
	defer stop()
	known, done, room := len(r.kept), 0, semaphore.NewWeighted(maxParsing)
	var finishes []func()
	parallel.InOrder(maxWaiting, func(submit func(func() parsed)) {
		finishes = r.eachToParse(ctx, func(file discover.File) {
			if size := min(file.Size, maxParsing); room.Acquire(ctx, size) == nil {
				submit(func() parsed {
					defer room.Release(size)
					return r.parse(ctx, file)
				})
			}
		})
	}, func(file parsed) {
		if ctx.Err() != nil {
			return
		}
		if done++; r.Progress != nil && (done%progressStep == 0 || done == r.total) {
			r.Progress(done, r.total)
		}
		if failure = r.record(w, file); failure != nil {
			stop()
		}
	})
	if ctx.Err() != nil {
		return cmp.Or(failure, ctx.Err())
	}
	for _, finish := range finishes {
		finish()
	}
	for _, file := range r.kept[known:] {
		w.Keep(file)
	}
	return nil
}

// eachToParse visits the files, and the members of bundles that are new or changed. It returns what to do once they are recorded.
func (r *refresh) eachToParse(ctx context.Context, visit func(discover.File)) (finishes []func()) {
	r.total = len(r.files)
	for _, file := range r.files {
		if !file.IsBundle() {
			visit(file)
			continue
		}
		expected := 1
		skipped, err := discover.Unpack(ctx, file, func(member discover.File) error {
			r.total, expected = r.total-expected+member.Following, member.Following
			// One root may lie inside the archive that is another.
			if (r.partial[member.Path] || r.stillWanted(member.Path)) && !r.taken[member.Path] && !r.reuse(member) {
				r.taken[member.Path], r.total = true, r.total+1
				visit(member)
			}
			return nil
		})
		r.total, finishes = r.total-expected, append(finishes, func() { r.finishBundle(file, skipped, err) })
	}
	return finishes
}

// finishBundle remembers a bundle that was read whole. Otherwise nothing is lost, and the next update tries again.
func (r *refresh) finishBundle(bundle discover.File, skipped []Remark, err error) {
	whole := err == nil
	for _, skip := range skipped {
		if r.held(skip.Path) {
			r.keepThrough(skip.Path, skip.Reason)
			whole = false
		} else if r.stillWanted(skip.Path) {
			r.after.Skips = append(r.after.Skips, catalog.Skip{Source: catalog.Source{Path: skip.Path}, Reason: skip.Reason})
		}
	}
	switch {
	case whole:
		r.after.Bundles = append(r.after.Bundles, sourceOf(bundle))
	case err == nil:
	case err == fs.ErrNotExist && len(skipped) == 0: // the root was a member, and is one no more
		r.passOver(bundle.Path, err.Error())
		r.dropRoot(bundle.Path)
	case r.held(bundle.Path):
		r.keepThrough(bundle.Path, oserr.Cause(err).Error())
	default:
		r.passOver(bundle.Path, oserr.Cause(err).Error())
	}
}

// keepThrough keeps the scores of a file that has failed this time.
func (r *refresh) keepThrough(path, reason string) {
	r.keepUnder(path, r.stillWanted)
	r.outage(path, reason)
}

func (r *refresh) record(w *catalog.Writer, file parsed) error {
	read := false
	for _, score := range file.scores {
		if score.Path != file.path && r.taken[score.Path] {
			continue // a file has that very name
		}
		switch held := r.heldUnder(score.Path); {
		case score.err == nil:
			for _, warning := range score.warnings {
				r.report.Warnings = append(r.report.Warnings, Remark{Path: score.Path, Reason: warning})
			}
			if old, found := slices.BinarySearchFunc(r.scores, score.Path, byPath); found {
				r.stays[old] = true
			}
			r.count(score.Path, score.prepared.NoteCount())
			if err := w.Add(score.prepared); err != nil {
				return err
			}
			read = true
		case len(held) > 0 && (file.unread || isMishap(score.Source, held[0])):
			r.keepThrough(score.Path, score.err.Error())
		case errors.As(score.err, new(syscall.Errno)): // the cause lies outside the file
			r.passOver(score.Path, score.err.Error())
		case errors.Is(score.err, formats.ErrNotMusic) && !slices.Contains(r.after.Roots, score.Path):
			r.after.Skips = append(r.after.Skips, catalog.Skip{Source: score.Source})
		default:
			r.after.Skips, read = append(r.after.Skips, catalog.Skip{Source: score.Source, Reason: score.err.Error()}), true
		}
	}
	if read {
		r.report.Read++
	}
	return nil
}

type parsed struct {
	path   string
	scores []outcome // if the file as a whole fails, that is the only one
	unread bool      // its bytes could not be had
}

type outcome struct {
	catalog.Source
	prepared *catalog.Prepared // nil if it was skipped
	err      error             // why
	warnings []string
}

// parse may run on any goroutine.
func (r *refresh) parse(ctx context.Context, file discover.File) parsed {
	var b *book
	data, err := file.Read()
	result := parsed{path: file.Path, unread: err != nil}
	if file.Size > midi.MaxFileSize && strings.EqualFold(filepath.Ext(file.Path), ".xml") {
		err = formats.ErrNotMusic // at that size it is a database
	} else if err == nil {
		b, err = openBook(file.Path, data)
	}
	if err != nil {
		result.scores = []outcome{{Source: sourceOf(file), err: err}}
		return result
	}
	for number := 1; number <= b.count() && ctx.Err() == nil; number++ {
		score := outcome{Source: sourceOf(file)}
		if score.Path = b.pathOf(number); r.partial[file.Path] && !r.stillWanted(score.Path) {
			// The only score of a file can be asked for by its number too.
			if score.Path = discover.Numbered(b.path, number); !r.stillWanted(score.Path) {
				continue
			}
		}
		read, err := b.read(ctx, number)
		if score.err = err; err == nil {
			score.prepared, score.warnings = catalog.Prepare(EntryOf(withLines(score.Path, read), score.Source)), read.Warnings
		}
		result.scores = append(result.scores, score)
	}
	return result
}
