package safefile

import (
	"errors"
	"io/fs"
	"os"
	"time"

	"github.com/gofrs/flock"
	"golang.org/x/sys/windows"
)

// release closes the file first. Windows then refuses to remove it if another writer has it open.
func release(lock *flock.Flock) {
	lock.Close()
	os.Remove(lock.Path())
}

func isBeingRemoved(err error) bool {
	return errors.Is(err, windows.ERROR_SHARING_VIOLATION) || errors.Is(err, windows.ERROR_DELETE_PENDING)
}

// rename waits a while for readers and virus scanners, as a file that they hold open cannot even be moved.
func rename(temp, target string) error {
	const patience = 5 * time.Second
	for deadline := time.Now().Add(patience); ; time.Sleep(retryInterval) {
		err := os.Rename(temp, target)
		if err == nil || renameAside(temp, target) == nil {
			return nil
		}
		if time.Now().After(deadline) {
			return err
		}
	}
}

func copyOwner(*os.File, fs.FileInfo) {}
