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
	"errors"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"melodyfind/internal/support/oserr"
)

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
