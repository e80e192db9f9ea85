package main

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"unicode"

	"melodyfind/corpus"
	"melodyfind/internal/ingest/discover"
	"melodyfind/midi"
)

const stdinName = "-"

// readScore reads a score named on the command line.
func (c *console) readScore(path string) (*corpus.Score, error) {
	if path != stdinName {
		stored := onDisk(path)
		score, err := corpus.ReadScore(stored)
		if err == nil && stored != path {
			score.Path = path
		}
		return score, err
	}
	data, err := io.ReadAll(io.LimitReader(c.stdin, midi.MaxFileSize+1))
	if err != nil {
		return nil, &corpus.FileError{Path: path, Err: err}
	}
	return corpus.ParseScore(path, data)
}

// saveFile writes a picture or a MIDI file that the user asked for. Nothing is touched unless write succeeds.
func saveFile(path string, inputs []string, write func(io.Writer) error) error {
	if target, err := os.Stat(path); err == nil {
		for _, input := range inputs {
			if source, err := os.Stat(holderOf(input)); err == nil && os.SameFile(source, target) {
				return &corpus.FileError{Path: path, Err: errors.New("is also an input; choose another name")}
			}
		}
	}
	var content bytes.Buffer
	if err := write(&content); err != nil {
		return err
	}
	if err := os.WriteFile(path, content.Bytes(), 0o666); err != nil {
		return &corpus.FileError{Path: path, Err: err}
	}
	return nil
}

// holderOf returns the file on disk that a score lies in: its own, its book or its archive.
func holderOf(path string) string {
	file, _ := discover.Resolve(onDisk(path))
	if archive, _, ok := discover.EnclosingArchive(file); ok {
		return archive
	}
	return file
}

// readQuery reads a query file named on the command line.
func (c *console) readQuery(ctx context.Context, path string) (*corpus.Query, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if path == stdinName {
		return corpus.ParseQuery(ctx, path, c.stdin)
	}
	return corpus.ReadQuery(ctx, onDisk(path))
}

// interruptible lets Ctrl-C end a command that is waiting for its standard input.
type interruptible struct {
	ctx    context.Context
	reader io.Reader
}

func (r interruptible) Read(into []byte) (int, error) {
	// The read may outlive this call, so it has a buffer of its own.
	buffer, done := make([]byte, min(len(into), 1<<16)), make(chan error, 1)
	go func() {
		n, err := r.reader.Read(buffer)
		buffer = buffer[:n]
		done <- err
	}()
	select {
	case err := <-done:
		return copy(into, buffer), err
	case <-r.ctx.Done():
		return 0, r.ctx.Err()
	}
}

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
