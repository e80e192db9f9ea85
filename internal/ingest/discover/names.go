package discover

import (
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"melodyfind/internal/formats"
)

const separator = string(filepath.Separator)

// Contains reports whether path is root or lies under it, as a score does under its book. Both must be clean and absolute.
func Contains(root, path string) bool {
	rest, ok := strings.CutPrefix(path, strings.TrimSuffix(root, separator))
	return ok && (rest == "" || strings.HasPrefix(rest, separator) || rest[0] == '#' && FileOf(path) == root)
}

// join is filepath.Join for a clean folder and a plain name, without the cost of cleaning them.
func join(folder, name string) string {
	return strings.TrimSuffix(folder, separator) + separator + name
}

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

// unreadArchives are worth telling of, although they are not read.
var unreadArchives = []string{".7z", ".rar", ".tar.xz", ".txz", ".tar.zst", ".lzh", ".mid.gz", ".midi.gz"}

// unread returns the error for a name that stands for music, or for an archive, of a kind that is not read, and otherwise nil.
func unread(name string) error {
	if at := slices.IndexFunc(unreadArchives, func(extension string) bool { return hasExtension(name, extension) }); at >= 0 {
		return fmt.Errorf("%w; unpack it first", &formats.UnreadError{Format: &formats.Format{Name: unreadArchives[at][1:]}})
	} else if format := formats.ByName(name); format != nil && !format.IsRead() {
		return &formats.UnreadError{Format: format}
	}
	return nil
}

// UnreadKind returns the kind of file that a skip is of, if the reason is that none such is read. An index keeps only the reason.
func (s Skip) UnreadKind() (kind string, ok bool) {
	kind, _, ok = strings.Cut(s.Reason, (&formats.UnreadError{Format: &formats.Format{}}).Error())
	return kind, ok
}

func isWanted(name string) bool {
	return formats.ByName(name) != nil || IsArchive(name) || hasExtension(name, unreadArchives...)
}

// recycleBins are those of Windows, macOS, Synology, QNAP and Samba.
var recycleBins = []string{"$RECYCLE.BIN", "$Recycle.Bin", "RECYCLER", "RECYCLED", ".Trash", ".Trashes", "#recycle", "@Recycle", ".recycle"}

// isLitter reports whether a path ends in something that is no part of a collection: what was thrown away, or the metadata of macOS.
func isLitter(path string) bool {
	name := path[strings.LastIndex(path, separator)+1:]
	isMacMetadata := strings.HasPrefix(name, "._") || name == "__MACOSX" // left beside files on foreign disks and in archives
	return isMacMetadata || slices.Contains(recycleBins, name) || strings.HasPrefix(name, ".Trash-") || strings.HasPrefix(name, ".trashed-") ||
		name == "Trash" && strings.HasSuffix(path, filepath.Join(".local", "share", name))
}

// cloudSuffix ends the name of what iCloud leaves in place of a file, to save room: ".NAME.icloud".
const cloudSuffix = ".icloud"

func isPlaceholder(name string) bool {
	return name[0] == '.' && strings.HasSuffix(name[1:], cloudSuffix)
}

// LooksEmpty reports whether a folder holds no more than a file manager leaves, as a mount point does without its disk.
func LooksEmpty(entries []fs.DirEntry) bool {
	return !slices.ContainsFunc(entries, func(entry fs.DirEntry) bool {
		return !isLitter(entry.Name()) && !slices.Contains([]string{".DS_Store", ".directory", "Thumbs.db", "desktop.ini"}, entry.Name())
	})
}

// memberName turns a name in an archive into a clean relative path that cannot lead out of it.
// ok is false for folders and for litter.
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
	if last := steps[len(steps)-1]; last == "" || last == "." || slices.ContainsFunc(steps, isLitter) {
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

// A book is a file with several scores. The path of its third is "book.abc#3".

// Numbered returns the path of one score of a book, counting from 1.
func Numbered(book string, number int) string { return book + "#" + strconv.Itoa(number) }

// CanBeBook reports whether a file's scores can have numbers. Its extension keeps them apart from a folder such as "Disc#2".
func CanBeBook(path string) bool { return formats.ByName(path) != nil || hasExtension(path, ".txt") }

// SplitNumber is the reverse of Numbered. Any other path comes back whole, with 0.
func SplitNumber(path string) (file string, number int) {
	if at := len(strings.TrimRight(path, "0123456789")) - 1; at > 0 && path[at] == '#' && CanBeBook(path[:at]) {
		if number, err := strconv.Atoi(path[at+1:]); err == nil && path[at+1] != '0' {
			return path[:at], number
		}
	}
	return path, 0
}

// FileOf returns the path of the file that holds a score.
func FileOf(path string) string {
	file, _ := SplitNumber(path)
	return file
}

// Resolve is SplitNumber for a path that someone has typed, which may be the very name of a file.
func Resolve(path string) (file string, number int) {
	if file, number = SplitNumber(path); number > 0 && exists(path) {
		return path, 0
	}
	return file, number
}
