package discover

import (
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"
)

const separator = string(filepath.Separator)

// Contains reports whether path is root or lies under it. Both must be clean and absolute.
func Contains(root, path string) bool {
	return path == root || strings.HasPrefix(path, join(root, ""))
}

// join is filepath.Join for a clean folder and a plain name, without the cost of cleaning them.
func join(folder, name string) string {
	return strings.TrimSuffix(folder, separator) + separator + name
}

func isMIDIName(name string) bool { return hasExtension(name, ".mid", ".midi", ".kar", ".rmi", ".smf") }

func hasExtension(name string, extensions ...string) bool {
	return slices.ContainsFunc(extensions, func(extension string) bool {
		return len(name) >= len(extension) && strings.EqualFold(name[len(name)-len(extension):], extension)
	})
}

func isZipName(name string) bool { return hasExtension(name, ".zip") }

// IsArchive reports whether a name is that of an archive whose members can be read.
func IsArchive(name string) bool {
	return hasExtension(name, ".zip", ".tar", ".tar.gz", ".tgz", ".tar.bz2", ".tbz2", ".tbz")
}

// isUnreadArchive spots the archives that are worth telling of, although they cannot be read.
func isUnreadArchive(name string) bool {
	return hasExtension(name, ".7z", ".rar", ".tar.xz", ".txz", ".tar.zst", ".lzh", ".mid.gz", ".midi.gz")
}

func isWanted(name string) bool { return isMIDIName(name) || IsArchive(name) || isUnreadArchive(name) }

// isMacMetadata spots what macOS leaves beside files on foreign disks and in archives.
func isMacMetadata(name string) bool { return strings.HasPrefix(name, "._") || name == "__MACOSX" }

// cloudSuffix ends the name of what iCloud leaves in place of a file, to save room: ".NAME.icloud".
const cloudSuffix = ".icloud"

func isPlaceholder(name string) bool {
	return name[0] == '.' && strings.HasSuffix(name[1:], cloudSuffix)
}

// LooksEmpty reports whether a folder holds no more than a file manager leaves, as a mount point does without its disk.
func LooksEmpty(entries []fs.DirEntry) bool {
	return !slices.ContainsFunc(entries, func(entry fs.DirEntry) bool {
		return !isMacMetadata(entry.Name()) && !slices.Contains([]string{".DS_Store", ".directory", "Thumbs.db", "desktop.ini"}, entry.Name())
	})
}

// memberName turns a name in an archive into a clean relative path that cannot lead out of it.
// ok is false for folders and for macOS metadata.
func memberName(raw string) (name string, ok bool) {
	text, isUTF8 := []byte(raw), utf8.ValidString(raw)
	for i, b := range text {
		// Old Windows tools divide names with backslashes, but in Shift-JIS that byte may be half of a character.
		if b == '\\' && (isUTF8 || i == 0 || raw[i-1] < utf8.RuneSelf) {
			text[i] = '/'
		} else if b == 0 {
			text[i] = '_'
		}
	}
	steps := strings.Split(string(text), "/")
	if last := steps[len(steps)-1]; last == "" || last == "." || slices.ContainsFunc(steps, isMacMetadata) {
		return "", false
	}
	steps = slices.DeleteFunc(steps, func(step string) bool { return step == "" || step == "." })
	for i, step := range steps {
		if step == ".." {
			steps[i] = "__"
		}
	}
	return strings.Join(steps, separator), true
}

// nameCounts says how often each name has been asked for.
type nameCounts map[string]int

// unique returns name, or for a second use "name (2)" with the same extension, and so on.
func (counts nameCounts) unique(name string) string {
	extension := filepath.Ext(name)
	candidate := name
	for counts[candidate] > 0 {
		counts[name]++
		candidate = fmt.Sprintf("%s (%d)%s", strings.TrimSuffix(name, extension), counts[name], extension)
	}
	counts[candidate] = 1
	return candidate
}
