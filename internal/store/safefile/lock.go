package safefile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/gofrs/flock"

	"melodyfind/internal/support/oserr"
)

const retryInterval = 25 * time.Millisecond

// Lock waits until no other writer holds the lock on path, takes it, and clears what killed writers
// have left. If it has to wait it first calls onWait, unless that is nil. Readers need no lock.
// unlock may be called more than once.
func Lock(ctx context.Context, path string, onWait func()) (unlock func(), err error) {
	target, err := resolve(path)
	if err != nil {
		return nil, err
	}
	for ctx.Err() == nil {
		lock, err := tryLock(helperPrefix(target) + lockSuffix)
		if err != nil {
			return nil, fmt.Errorf("cannot write in its folder: %w", oserr.Cause(err))
		}
		if lock != nil {
			clearLeftovers(target)
			return sync.OnceFunc(func() { release(lock) }), nil
		}
		if onWait != nil {
			onWait()
			onWait = nil
		}
		select {
		case <-ctx.Done():
		case <-time.After(retryInterval):
		}
	}
	return nil, ctx.Err()
}

// tryLock returns nil if another writer has the lock.
func tryLock(path string) (*flock.Flock, error) {
	for {
		if info, err := os.Lstat(path); err == nil && (!info.Mode().IsRegular() || info.Size() > 0) {
			return nil, fmt.Errorf("%s is in the way", filepath.Base(path))
		}
		// Over NFS an exclusive lock needs a file that is open for writing. Another user's may only be open to reading.
		lock := flock.New(path, flock.SetPermissions(0o666), flock.SetFlag(os.O_CREATE|os.O_RDWR))
		locked, err := lock.TryLock()
		if errors.Is(err, fs.ErrPermission) {
			lock = flock.New(path, flock.SetPermissions(0o666))
			locked, err = lock.TryLock()
		}
		if isBeingRemoved(err) || err == nil && !locked {
			return nil, nil
		} else if err != nil {
			return nil, err
		}
		current, err := isCurrent(lock)
		if current {
			return lock, nil
		}
		lock.Close()
		if err != nil {
			return nil, err
		}
	}
}

// isCurrent is false if the last holder removed the file between its being opened and locked here.
// Such a lock keeps nobody out.
func isCurrent(lock *flock.Flock) (bool, error) {
	held, heldErr := lock.Stat()
	named, err := os.Lstat(lock.Path())
	if errors.Is(err, fs.ErrNotExist) {
		return false, heldErr
	}
	return os.SameFile(held, named), cmp.Or(heldErr, err)
}

// clearLeftovers does what it can: a file that will not go now does no harm, and is tried again next time.
func clearLeftovers(target string) {
	folder := filepath.Dir(target)
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		switch path := filepath.Join(folder, entry.Name()); {
		case !entry.Type().IsRegular():
		case isHelperPath(path, target, tempSuffix):
			os.Remove(path)
		case isHelperPath(path, target, asideSuffix):
			if _, err := os.Lstat(target); errors.Is(err, fs.ErrNotExist) {
				os.Rename(path, target)
			} else if err == nil {
				os.Remove(path)
			}
		}
	}
}
