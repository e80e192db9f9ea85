package ingest

import (
	"context"
	"errors"
	"io/fs"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"syscall"

	"melodyfind/internal/formats"
	"melodyfind/internal/ingest/discover"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/oserr"
	"melodyfind/midi"
)

// job is one file on its way through the workers.
type job struct {
	file discover.File
	data []byte // nil unless it has been read already
	done sync.WaitGroup
	// wanted is nil unless only some scores of a book are to be indexed.
	wanted func(path string) bool

	scores []outcome // if the file as a whole fails, that is the only one
	unread bool      // its bytes could not be had
	retry  bool      // and the cause may pass although the file stays the same
}

// outcome is what became of one score.
type outcome struct {
	path     string
	prepared *catalog.Prepared // nil if it was skipped
	err      error             // why
	warnings []string
}

const (
	// maxJobs and maxJobBytes bound the files that are being parsed or waiting their turn.
	// Parsing takes some tens of bytes of memory for each of a file.
	maxJobs     = 256
	maxJobBytes = 8 << 20
)

// parseAll parses, on every core, the files that feed submits, and hands them to take in that order.
// Both run on the calling goroutine.
func parseAll(ctx context.Context, feed func(submit func(*job) error) error, take func(*job) error) error {
	jobs := make(chan *job, maxJobs)
	ctx, stop := context.WithCancel(ctx)
	var workers sync.WaitGroup
	defer workers.Wait()
	defer close(jobs)
	defer stop()
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			var reader discover.Reader
			defer reader.Close()
			for j := range jobs {
				if ctx.Err() == nil {
					j.run(ctx, &reader)
				}
				j.done.Done()
			}
		})
	}
	var queue []*job
	var queued int64 // bytes
	drain := func(toJobs int, toBytes int64) error {
		for len(queue) > toJobs || len(queue) > 0 && queued > toBytes {
			first := queue[0]
			queue[0], queue, queued = nil, queue[1:], queued-first.file.Size
			if first.done.Wait(); ctx.Err() != nil {
				return ctx.Err()
			} else if err := take(first); err != nil {
				return err
			}
		}
		return nil
	}
	err := feed(func(j *job) error {
		if err := drain(maxJobs-1, maxJobBytes-j.file.Size); err != nil {
			return err
		}
		j.done.Add(1)
		queue, queued = append(queue, j), queued+j.file.Size
		jobs <- j
		return nil
	})
	if err != nil {
		return err
	}
	return drain(0, 0)
}

// mayPass reports whether the cause of an error in reading lies outside the file.
func mayPass(err error) bool {
	return errors.As(err, new(syscall.Errno)) || errors.Is(err, fs.ErrPermission)
}

func (j *job) run(ctx context.Context, reader *discover.Reader) {
	b, err := j.open(reader)
	if err != nil {
		j.scores = []outcome{{path: j.file.Path, err: oserr.Cause(err)}}
		return
	}
	for number := 1; number <= b.count() && ctx.Err() == nil; number++ {
		source := sourceOf(j.file)
		if source.Path = b.pathOf(number); j.wanted != nil && !j.wanted(source.Path) {
			// The only score of a file can be asked for by its number too.
			if source.Path = discover.Numbered(b.path, number); !j.wanted(source.Path) {
				continue
			}
		}
		read, err := b.read(ctx, number)
		done := outcome{path: source.Path, err: err}
		if err == nil {
			done.prepared, done.warnings = catalog.Prepare(EntryOf(withLines(source.Path, read), source)), read.Warnings
		}
		j.scores = append(j.scores, done)
	}
}

func (j *job) open(reader *discover.Reader) (_ *book, err error) {
	if j.file.Size > midi.MaxFileSize && strings.EqualFold(filepath.Ext(j.file.Path), ".xml") {
		return nil, formats.ErrNotMusic // at that size it is a database
	}
	data := j.data
	if j.data = nil; data == nil {
		if data, err = reader.Read(j.file); err != nil {
			j.unread, j.retry = true, mayPass(err)
			return nil, err
		}
	}
	return openBook(j.file.Path, data)
}
