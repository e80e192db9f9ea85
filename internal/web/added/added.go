// Package added keeps the music that is added on the page, in a folder of its own:
//
//	added.json     the list of additions
//	added.idx      their index
//	added-7.zip    one archive for each
//
// Every name on disk is made here. The names that come with an upload only ever label members of an archive,
// and nothing is deleted that the list does not hold.
package added

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"melodyfind/corpus"
	"melodyfind/internal/ingest"
	"melodyfind/internal/store/safefile"
)

// Limits keep uploads from filling a disk, and their index from filling the memory.
type Limits struct {
	Bytes int64 `json:"bytes"` // in one addition
	Files int   `json:"files"` // sent for one addition; an archive is one
	Total int64 `json:"total"` // bytes in all additions
}

// DefaultLimits allow for some tens of thousands of scores.
var DefaultLimits = Limits{Bytes: 512 << 20, Files: 100_000, Total: 2 << 30}

// Store is a folder of additions. It is made when the first one comes, and several servers may share it.
type Store struct {
	Folder string
	Limits Limits
}

// Addition is what was sent at one time: some files, a folder or an archive.
type Addition struct {
	ID     int       `json:"id"`
	Name   string    `json:"name"`
	Time   time.Time `json:"time"`
	Bytes  int64     `json:"bytes"`
	Scores int       `json:"scores"`
	Format Format    `json:"format"`
	// Removed holds the scores that were taken out one by one, by their paths within the archive.
	Removed []string `json:"removed,omitempty"`
}

func (a Addition) archiveName() string { return fmt.Sprintf("added-%d.%s", a.ID, a.Format) }

// Outcome is an addition, and the files of it that could not be used.
type Outcome struct {
	Addition
	Skipped   []corpus.Remark `json:"skipped"`
	Refreshed bool            `json:"refreshed,omitempty"` // it has taken the place of an earlier addition
}

// list is the content of added.json.
type list struct {
	LastID    int        `json:"last_id"` // never used again, so that a page left open cannot remove a later addition
	Additions []Addition `json:"additions"`
	scores    int        // that the index holds, once it is settled
}

func (l *list) find(id int) (at int) {
	return slices.IndexFunc(l.Additions, func(a Addition) bool { return a.ID == id })
}

// ErrNoAddition is the error for an ID that the list does not hold.
var ErrNoAddition = errors.New("there is no such addition")

// IndexPath names the index of the additions, which is made with the first.
func (s *Store) IndexPath() string { return filepath.Join(s.Folder, "added.idx") }

func (s *Store) listPath() string { return filepath.Join(s.Folder, "added.json") }

func (s *Store) archivePath(a Addition) string { return filepath.Join(s.Folder, a.archiveName()) }

// List returns the additions, oldest first. It fails on a folder that holds anything but a store.
func (s *Store) List() ([]Addition, error) {
	l, err := s.readList()
	return l.Additions, err
}

func (s *Store) readList() (list, error) {
	l := list{Additions: []Addition{}}
	data, err := os.ReadFile(s.listPath())
	if errors.Is(err, fs.ErrNotExist) {
		return l, s.checkUnused()
	}
	if err != nil {
		return l, err
	}
	err = json.Unmarshal(data, &l)
	if err != nil || slices.ContainsFunc(l.Additions, func(a Addition) bool { return !slices.Contains(formats, a.Format) }) {
		return l, fmt.Errorf("%s: the list of added music is damaged; move its folder away to start anew", s.listPath())
	}
	return l, nil
}

// checkUnused lets only hidden files pass, such as a lock.
func (s *Store) checkUnused() error {
	entries, err := os.ReadDir(s.Folder)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if slices.ContainsFunc(entries, func(entry fs.DirEntry) bool { return entry.Name()[0] != '.' }) {
		return fmt.Errorf("%s: it holds other files, and added music needs a new or empty folder", s.Folder)
	}
	return err
}

func (s *Store) writeList(l list) error {
	data, _ := json.Marshal(l) // it holds only numbers, strings and present times
	return safefile.WriteFile(context.Background(), s.listPath(), data)
}

// change runs one change at a time, in any process.
func (s *Store) change(ctx context.Context, run func(*list) error) error {
	if _, err := s.readList(); err != nil {
		return err
	}
	if err := os.MkdirAll(s.Folder, 0o700); err != nil {
		return err
	}
	unlock, err := safefile.Lock(ctx, s.listPath(), nil)
	if err != nil {
		return err
	}
	defer unlock()
	l, err := s.readList()
	if err != nil {
		return err
	}
	if err := s.settle(ctx, &l); err != nil {
		return err
	}
	return run(&l)
}

// Add keeps an upload and indexes it, in place of any earlier state of it. On any error, and if the context ends first,
// nothing of it is kept. If it holds no score, the error is corpus.ErrNothingToIndex, and the outcome says why.
func (s *Store) Add(ctx context.Context, upload Upload, progress func(done, total int)) (outcome Outcome, err error) {
	err = s.change(ctx, func(l *list) error {
		earlier := len(l.Additions)
		l.LastID++
		l.Additions = append(l.Additions, Addition{ID: l.LastID, Name: upload.Name, Time: time.Now().UTC().Truncate(time.Second), Format: upload.format})
		// It is listed first, so that the next change can clear away whatever a crash leaves.
		if err := s.writeList(*l); err != nil {
			return err
		}
		a := &l.Additions[earlier]
		outdated, err := s.take(ctx, a, upload, l.Additions[:earlier])
		var report ingest.Report
		if err == nil {
			report, err = s.index(ctx, l.Additions, progress)
		}
		if a.Scores = report.Scores - l.scores; err == nil && a.Scores <= 0 {
			err = corpus.ErrNothingToIndex
		}
		outcome = Outcome{*a, remarksOn(*a, report.Skipped), len(outdated) > 0}
		if err != nil {
			return errors.Join(err, s.drop(l, *a))
		}
		for _, at := range outdated {
			l.Additions[at].Scores = 0
		}
		return s.commit(l)
	})
	return outcome, err
}

// take stores the archive of an addition if there is room, and says which of the earlier ones it refreshes.
func (s *Store) take(ctx context.Context, a *Addition, upload Upload, earlier []Addition) (outdated []int, err error) {
	room, namesakes := s.Limits.Total, int64(0)
	for _, old := range earlier {
		if room -= old.Bytes; old.Name == a.Name {
			namesakes += old.Bytes
		}
	}
	if a.Bytes, err = s.receive(s.archivePath(*a), upload, room+namesakes); err != nil {
		return nil, err
	}
	for at, old := range earlier {
		if s.refreshes(ctx, *a, old) {
			outdated, room = append(outdated, at), room+old.Bytes
		}
	}
	if a.Bytes > room {
		return nil, s.Limits.full()
	}
	return outdated, nil
}

// commit saves a changed list, and makes the archives and the index follow it. That cannot be cancelled.
func (s *Store) commit(l *list) error {
	if err := s.writeList(*l); err != nil {
		return err
	}
	return s.settle(context.Background(), l)
}

// Remove deletes the copy that was kept of an addition, and takes its scores out of the index.
func (s *Store) Remove(ctx context.Context, id int) error {
	return s.change(ctx, func(l *list) error {
		at := l.find(id)
		if at < 0 {
			return ErrNoAddition
		}
		return s.drop(l, l.Additions[at])
	})
}

// drop cannot be cancelled, as the list and the index must agree.
func (s *Store) drop(l *list, a Addition) error {
	if err := removeFile(s.archivePath(a)); err != nil {
		return err
	}
	return s.settle(context.Background(), l)
}

// Refresh clears away what a crash has left, and mends an index that is missing or damaged, or was made by an older version.
func (s *Store) Refresh(ctx context.Context) error {
	if additions, err := s.List(); len(additions) == 0 || err != nil {
		return err
	}
	return s.change(ctx, func(*list) error { return nil })
}

// settle makes the archives, the index and the list agree.
// It finishes any removal that was begun, and undoes any addition that was not finished.
func (s *Store) settle(ctx context.Context, l *list) error {
	whole := []Addition{}
	for _, a := range l.Additions {
		if a.Scores <= 0 {
			if err := removeFile(s.archivePath(a)); err != nil {
				return err
			}
		} else if _, err := os.Stat(s.archivePath(a)); !errors.Is(err, fs.ErrNotExist) {
			whole = append(whole, a)
		}
	}
	report, err := s.index(ctx, whole, nil)
	if err != nil && !errors.Is(err, corpus.ErrNothingToIndex) {
		return err
	}
	l.scores = report.Scores
	if len(whole) == len(l.Additions) {
		return nil
	}
	l.Additions = whole
	return s.writeList(*l)
}

func (s *Store) index(ctx context.Context, additions []Addition, progress func(done, total int)) (ingest.Report, error) {
	options := ingest.Options{Add: []string{s.Folder}, Progress: progress}
	for _, a := range additions {
		for _, member := range a.Removed {
			options.Exclude = append(options.Exclude, filepath.Join(s.archivePath(a), member))
		}
	}
	report, err := ingest.Update(ctx, s.IndexPath(), options)
	if errors.Is(err, corpus.ErrDamaged) || errors.Is(err, corpus.ErrNotIndex) {
		options.Anew = true // Windows would not let it be removed, as a server may have it mapped
		return ingest.Update(ctx, s.IndexPath(), options)
	}
	return report, err
}

func removeFile(path string) error {
	if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
