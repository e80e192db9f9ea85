package web

import (
	"context"
	"log"
	"os"
	"sync"
	"time"

	"melodyfind/corpus"
)

const (
	// watchInterval is how soon an idle server lets go of an index that has been replaced.
	watchInterval = 2 * time.Second
	// quickToCheck is the size of an index whose checksums take a few milliseconds, so that a request may wait for them.
	quickToCheck = 16 << 20
)

// library lends out the newest sound edition of an index, and closes older ones when their last reader is done.
type library struct {
	path     string // of the index file; empty in memory
	quiet    bool   // a new edition is no news
	logger   *log.Logger
	open     func() (*corpus.Corpus, error)
	retiring sync.WaitGroup
	checking sync.Mutex // held while a replacement is checked, which requests do not wait for if it is large

	mu       sync.Mutex
	current  *edition
	rejected os.FileInfo // a replacement that was no good, and need not be checked again
}

type edition struct {
	collection *corpus.Corpus // nil while an awaited index has not come
	readers    sync.WaitGroup
}

func (e *edition) close() {
	if e.collection != nil {
		e.collection.Close()
	}
}

// newLibrary starts from the collection of an index file, or from nil if the file need not exist yet.
func newLibrary(path string, collection *corpus.Corpus, open func() (*corpus.Corpus, error), logger *log.Logger) *library {
	l := &library{path: path, quiet: collection == nil, logger: logger, open: open, current: &edition{collection: collection}}
	l.reload()
	return l
}

// borrow returns a collection that stays open until it is given back, or nil if there is none yet.
func (l *library) borrow() (collection *corpus.Corpus, giveBack func()) {
	switch file := l.replacement(); {
	case file == nil:
	case file.Size() <= quickToCheck:
		l.reload()
	case l.checking.TryLock():
		go l.checkAndUnlock()
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.current.readers.Add(1)
	return l.current.collection, l.current.readers.Done
}

// replacement returns the index file if it is yet to be checked, and otherwise nil.
func (l *library) replacement() os.FileInfo {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.current.collection != nil && !l.current.collection.Replaced() {
		return nil
	}
	file, err := os.Stat(l.path)
	if err != nil || l.rejected != nil && sameVersion(l.rejected, file) {
		return nil
	}
	return file
}

// reload returns once any sound replacement is in use.
func (l *library) reload() {
	l.checking.Lock()
	l.checkAndUnlock()
}

func (l *library) checkAndUnlock() {
	defer l.checking.Unlock()
	file := l.replacement()
	if file == nil {
		return
	}
	fresh, err := l.openVerified()
	l.mu.Lock()
	defer l.mu.Unlock()
	if err != nil {
		l.rejected = file
		l.logger.Printf("warning: still serving the old index: %v", err)
		return
	}
	old := l.current
	l.retiring.Go(func() {
		old.readers.Wait()
		old.close()
	})
	l.current, l.rejected = &edition{collection: fresh}, nil
	if !l.quiet {
		l.logger.Printf("%s: now serving the rebuilt index", l.path)
	}
}

func sameVersion(a, b os.FileInfo) bool {
	return os.SameFile(a, b) && a.Size() == b.Size() && a.ModTime().Equal(b.ModTime())
}

func (l *library) openVerified() (*corpus.Corpus, error) {
	collection, err := l.open()
	if err != nil {
		return nil, err
	}
	if err := collection.Verify(); err != nil {
		collection.Close()
		return nil, err
	}
	return collection, nil
}

// watch picks up a replacement between requests, until the context ends.
func (l *library) watch(ctx context.Context) {
	for ticks := time.Tick(watchInterval); ; {
		select {
		case <-ctx.Done():
			return
		case <-ticks:
			_, giveBack := l.borrow()
			giveBack()
		}
	}
}

// close releases every edition. A request that is still running gets an error.
func (l *library) close() {
	l.checking.Lock()
	defer l.checking.Unlock()
	l.mu.Lock()
	defer l.mu.Unlock()
	l.current.close()
	l.retiring.Wait()
}
