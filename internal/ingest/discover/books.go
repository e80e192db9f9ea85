package discover

import (
	"strconv"
	"strings"

	"melodyfind/internal/formats"
)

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
