// Package safefile replaces a file so that, whatever happens, it is wholly old or wholly new.
//
// While a writer works on NAME, these hidden files lie beside it:
//
//	.NAME.melodyfind-lock        empty; the lock is the system's, so it ends with its process
//	.NAME.melodyfind-RANDOM.tmp  the new content
//	.NAME.melodyfind-RANDOM.old  on Windows, for an instant, the old file if a reader has it mapped
//
// Whatever a killed writer leaves of them is cleared by the next to take the lock.
package safefile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"melodyfind/internal/support/oserr"
)

// WriteFile is Replace for content that is at hand.
func WriteFile(ctx context.Context, path string, content []byte) error {
	return Replace(ctx, path, func(file io.WriterAt) error {
		_, err := file.WriteAt(content, 0)
		return err
	})
}

// Replace makes what write writes the content of path, durably and in one step. On any error, and if
// ctx ends first, the old file stays as it was. Readers that have it open or mapped keep the old content.
// A link is written through, and an existing file's permissions are kept.
//
// Hold the Lock on path, or the next writer to take it may clear this one's work away and make it fail.
func Replace(ctx context.Context, path string, write func(io.WriterAt) error) error {
	target, err := resolve(path)
	if err != nil {
		return err
	}
	temp, err := createTemp(target)
	if err != nil {
		return err
	}
	defer os.Remove(temp.Name()) // already gone if all goes well
	defer temp.Close()
	if err := write(stoppableWriter{ctx, temp}); err != nil {
		return err
	}
	if err := cmp.Or(temp.Sync(), temp.Close(), ctx.Err()); err != nil {
		return oserr.Cause(err)
	}
	if err := rename(temp.Name(), target); err != nil {
		return oserr.Cause(err)
	}
	syncFolder(filepath.Dir(target))
	return nil
}

func createTemp(target string) (*os.File, error) {
	mode := fs.FileMode(0o666) // less the umask
	old, err := os.Stat(target)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return nil, oserr.Cause(err)
	case !old.Mode().IsRegular():
		return nil, errors.New("not a regular file")
	default:
		mode = old.Mode().Perm()
	}
	temp, err := os.OpenFile(newHelperPath(target, tempSuffix), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return nil, fmt.Errorf("cannot write in its folder: %w", oserr.Cause(err))
	}
	if old != nil {
		// Not every user and file system can do these, and the file is no more open than before if they fail.
		copyOwner(temp, old)
		temp.Chmod(mode)
	}
	return temp, nil
}

type stoppableWriter struct {
	ctx  context.Context
	file *os.File
}

func (w stoppableWriter) WriteAt(p []byte, offset int64) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := w.file.WriteAt(p, offset)
	return n, oserr.Cause(err)
}

// syncFolder makes a rename durable where the system can. The file is whole either way.
func syncFolder(path string) {
	if folder, err := os.Open(path); err == nil {
		folder.Sync()
		folder.Close()
	}
}

// renameAside replaces a file that may be moved but not overwritten, as a mapped one on Windows.
// If the process dies between the two moves, the next Lock puts the old file back.
func renameAside(temp, target string) error {
	aside := newHelperPath(target, asideSuffix)
	if err := os.Rename(target, aside); err != nil {
		return err
	}
	if err := os.Rename(temp, target); err != nil {
		os.Rename(aside, target)
		return err
	}
	os.Rename(aside, temp) // under that name it is removed, now or once its readers are done
	return nil
}

const (
	lockSuffix   = "lock"
	tempSuffix   = ".tmp"
	asideSuffix  = ".old"
	randomDigits = 16
)

// helperPrefix starts the paths of the files that help to write target.
func helperPrefix(target string) string {
	const longestName = 200 // leaves room for the rest within a file system's 255 bytes
	folder, name := filepath.Split(target)
	if len(name) > longestName {
		name = fmt.Sprintf("%08x", crc32.ChecksumIEEE([]byte(name)))
	}
	return folder + "." + name + ".melodyfind-"
}

func newHelperPath(target, suffix string) string {
	return fmt.Sprintf("%s%0*x%s", helperPrefix(target), randomDigits, rand.Uint64(), suffix)
}

// isHelperPath reports whether newHelperPath could have returned path.
func isHelperPath(path, target, suffix string) bool {
	rest, hasPrefix := strings.CutPrefix(path, helperPrefix(target))
	random, hasSuffix := strings.CutSuffix(rest, suffix)
	return hasPrefix && hasSuffix && len(random) == randomDigits && strings.Trim(random, "0123456789abcdef") == ""
}

// resolve follows links to the file that path stands for, which need not exist yet.
func resolve(path string) (string, error) {
	const mostLinks = 40
	for range mostLinks {
		folder, name := filepath.Split(path)
		folder, err := filepath.EvalSymlinks(folder + ".")
		if err != nil {
			return "", fmt.Errorf("cannot reach its folder: %w", oserr.Cause(err))
		}
		path = filepath.Join(folder, name)
		target, err := os.Readlink(path)
		if err != nil {
			return filepath.Abs(path)
		}
		if path = target; !filepath.IsAbs(target) {
			path = folder + string(filepath.Separator) + target // not cleaned: ".." may follow a link
		}
	}
	return "", errors.New("too many levels of symbolic links")
}

// Same reports whether two paths lead to one file or folder that exists.
func Same(a, b string) bool {
	first, _ := os.Stat(a)
	second, err := os.Stat(b)
	return err == nil && os.SameFile(first, second)
}
