package ingest

import (
	"context"
	"errors"
	"io/fs"
	"runtime"
	"sync"
	"syscall"

	"melodyfind/internal/ingest/discover"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/oserr"
)

// job is one file on its way through the workers.
type job struct {
	file discover.File
	data []byte // nil unless it has been read already
	done sync.WaitGroup

	prepared *catalog.Prepared // nil if the file was skipped
	skip     string            // why
	unread   bool              // its bytes could not be had
	retry    bool              // the cause may pass although the file stays the same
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
					j.run(&reader)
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

func (j *job) run(reader *discover.Reader) {
	data := j.data
	if j.data = nil; data == nil {
		var err error
		if data, err = reader.Read(j.file); err != nil {
			j.skip, j.unread, j.retry = oserr.Cause(err).Error(), true, mayPass(err)
			return
		}
	}
	score, err := ParseScore(j.file.Path, data)
	if err != nil {
		j.skip = err.Error()
		return
	}
	j.prepared, j.warnings = catalog.Prepare(EntryOf(score, sourceOf(j.file))), score.Warnings
}
