package main

import (
	"path/filepath"
	"runtime"
	"strings"
	"unicode"
)

// leavesWildcards is whether the shell leaves them to the program.
var leavesWildcards = runtime.GOOS == "windows"

// expandWildcards does for Windows what other shells do with * and ?.
// As is usual there, case does not count and brackets stand for themselves. A pattern that matches nothing stays as it is.
func expandWildcards(operands []string) (expanded []string) {
	for _, operand := range operands {
		volume := filepath.VolumeName(operand) // which may hold a ?
		var matches []string
		if path := filepath.ToSlash(operand[len(volume):]); strings.ContainsAny(path, "*?") {
			names := strings.Split(path, "/")
			for i, name := range names {
				if strings.ContainsAny(name, "*?[") {
					names[i] = caselessPattern(name)
				}
			}
			matches, _ = filepath.Glob(volume + filepath.FromSlash(strings.Join(names, "/"))) // A bad pattern matches nothing.
		}
		if len(matches) == 0 {
			matches = []string{operand}
		}
		expanded = append(expanded, matches...)
	}
	return expanded
}

func caselessPattern(name string) string {
	var pattern strings.Builder
	for _, r := range name {
		if lower, upper := unicode.ToLower(r), unicode.ToUpper(r); lower != upper || r == '[' {
			pattern.WriteString(string([]rune{'[', r, lower, upper, ']'}))
		} else {
			pattern.WriteRune(r)
		}
	}
	return pattern.String()
}
