package web

import (
	"context"
	"log"
	"os"
	"sync"
	"time"

	"melodyfind/corpus"
)

// watchInterval is how soon an idle server lets go of an index that has been replaced.
const watchInterval = 2 * time.Second

// library lends out the newest sound edition of an index, and closes older ones when their last reader is done.
type library struct {
	path     string // of the index file; empty in memory
	quiet    bool   // a new edition is no news
	logger   *log.Logger
	retiring sync.WaitGroup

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

func newLibrary(collection *corpus.Corpus, logger *log.Logger) (*library, error) {
	info, err := collection.Info()
	if err != nil {
		return nil, err
	}
	return &library{path: info.Path, logger: logger, current: &edition{collection: collection}}, nil
}

// awaitedLibrary is for an index file that need not exist yet.
func awaitedLibrary(path string, logger *log.Logger) *library {
	return &library{path: path, logger: logger, current: &edition{}, quiet: true}
}

// borrow returns a collection that stays open until it is given back, or nil if there is none yet.
func (l *library) borrow() (collection *corpus.Corpus, giveBack func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.current.collection == nil || l.current.collection.Replaced() {
		l.reload()
	}
	l.current.readers.Add(1)
	return l.current.collection, l.current.readers.Done
}

func (l *library) reload() {
	file, err := os.Stat(l.path)
	if err != nil || l.rejected != nil && sameVersion(l.rejected, file) {
		return
	}
	fresh, err := openVerified(l.path)
	if err != nil {
		l.rejected = file
		l.logger.Printf("warning: still serving the old index: %v", err)
		return
	}
	l.retire(l.current)
	l.current, l.rejected = &edition{collection: fresh}, nil
	if !l.quiet {
		l.logger.Printf("%s: now serving the rebuilt index", l.path)
	}
}

func sameVersion(a, b os.FileInfo) bool {
	return os.SameFile(a, b) && a.Size() == b.Size() && a.ModTime().Equal(b.ModTime())
}

func openVerified(path string) (*corpus.Corpus, error) {
	collection, err := corpus.Open(path)
	if err != nil {
		return nil, err
	}
	if err := collection.Verify(); err != nil {
		collection.Close()
		return nil, err
	}
	return collection, nil
}

func (l *library) retire(old *edition) {
	l.retiring.Go(func() {
		old.readers.Wait()
		old.close()
	})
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
	l.mu.Lock()
	defer l.mu.Unlock()
	l.current.close()
	l.retiring.Wait()
}
