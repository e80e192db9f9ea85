//go:build unix

package safefile

import (
	"io/fs"
	"os"
	"syscall"

	"github.com/gofrs/flock"
)

// release removes the file while it is still locked, so that it cannot be another writer's by then.
func release(lock *flock.Flock) {
	os.Remove(lock.Path())
	lock.Close()
}

func isBeingRemoved(error) bool { return false }

func rename(temp, target string) error { return os.Rename(temp, target) }

func copyOwner(file *os.File, from fs.FileInfo) {
	if stat, ok := from.Sys().(*syscall.Stat_t); ok && file.Chown(int(stat.Uid), int(stat.Gid)) != nil {
		file.Chown(-1, int(stat.Gid))
	}
}
