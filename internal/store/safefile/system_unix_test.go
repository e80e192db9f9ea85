//go:build unix

package safefile

import (
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestPermissions(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0o027))
	path := filepath.Join(t.TempDir(), "a.idx")
	modeAfterReplace := func() fs.FileMode {
		require.NoError(t, WriteFile(t.Context(), path, []byte("new")))
		info, err := os.Stat(path)
		require.NoError(t, err)
		return info.Mode()
	}
	assert.Equal(t, fs.FileMode(0o640), modeAfterReplace())
	require.NoError(t, os.Chmod(path, 0o664))
	assert.Equal(t, fs.FileMode(0o664), modeAfterReplace())
}

func TestLinkIsWrittenThroughAndSharesTheLock(t *testing.T) {
	folder := t.TempDir()
	link, target := filepath.Join(folder, "link"), filepath.Join(folder, "target")
	require.NoError(t, os.Symlink("target", link))
	for _, content := range []string{"through a dangling link", "through a live one"} {
		require.NoError(t, WriteFile(t.Context(), link, []byte(content)))
		assert.Equal(t, content, contentOf(t, target))
	}
	unlock, err := Lock(t.Context(), target, nil)
	require.NoError(t, err)
	defer unlock()
	ctx, cancel := context.WithCancel(t.Context())
	_, err = Lock(ctx, link, cancel)
	assert.ErrorIs(t, err, context.Canceled)
}

func TestMappedReaderKeepsTheOldContent(t *testing.T) {
	path := existing(t, "old")
	file, err := os.Open(path)
	require.NoError(t, err)
	defer file.Close()
	mapped, err := syscall.Mmap(int(file.Fd()), 0, 3, syscall.PROT_READ, syscall.MAP_SHARED)
	require.NoError(t, err)
	defer syscall.Munmap(mapped)
	require.NoError(t, WriteFile(t.Context(), path, []byte("new")))
	assert.Equal(t, "old", string(mapped))
}

// A limit on file size makes the system refuse a write, as a full disk does.
func TestRefusedWriteKeepsTheOldFile(t *testing.T) {
	path := existing(t, "old")
	var limit syscall.Rlimit
	require.NoError(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit))
	require.NoError(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 1 << 20, Max: limit.Max}))
	err := WriteFile(t.Context(), path, []byte(strings.Repeat("x", 2<<20)))
	require.NoError(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit))
	assert.ErrorIs(t, err, syscall.EFBIG)
	assert.Equal(t, "old", contentOf(t, path))
	assert.Empty(t, filesBeside(t, path))
}

// Over NFS, only a file that is open for writing can be locked.
func TestTheLockFileIsOpenForWriting(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0o022))
	lock, err := tryLock(filepath.Join(t.TempDir(), "lock"))
	require.NoError(t, err)
	defer lock.Close()
	descriptors, _ := filepath.Glob("/proc/self/fd/*")
	for _, descriptor := range descriptors {
		if target, _ := os.Readlink(descriptor); filepath.Base(target) == "lock" {
			info, err := os.Lstat(descriptor)
			require.NoError(t, err)
			assert.NotZero(t, info.Mode()&0o200)
			return
		}
	}
	t.Skip("this system does not show how a file is open")
}
