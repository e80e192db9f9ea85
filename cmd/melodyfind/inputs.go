package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"unicode"

	"melodyfind/corpus"
	"melodyfind/internal/formats"
	"melodyfind/internal/ingest/discover"
	"melodyfind/internal/store/safefile"
	"melodyfind/midi"
)

const stdinName = "-"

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
	if slices.ContainsFunc(inputs, func(input string) bool { return safefile.Same(holderOf(input), path) }) {
		return &corpus.FileError{Path: path, Err: errors.New("is also an input; choose another name")}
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

// oneFile reports whether two outputs would be saved over each other, however they are spelt. They need not exist yet.
func oneFile(a, b string) bool {
	same := func(a, b string) bool { return a == b || safefile.Same(a, b) }
	return a != "" && b != "" && (same(a, b) || filepath.Base(a) == filepath.Base(b) && same(filepath.Dir(a), filepath.Dir(b)))
}

// holderOf returns the file on disk that a score lies in: its own, its book or its archive.
func holderOf(path string) string {
	file, _ := discover.Resolve(onDisk(path))
	if archive, _, ok := discover.EnclosingArchive(file); ok {
		return archive
	}
	return file
}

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

// looksLikePath tells a file's name from words of a title, such as "No. 5" or "AC/DC".
func looksLikePath(name string) bool {
	return name == stdinName || filepath.IsAbs(name) || formats.ByName(discover.FileOf(name)) != nil || discover.IsArchive(name) || strings.EqualFold(filepath.Ext(name), ".gz")
}

// joinWords takes several operands for one title that was not quoted, if none is a file and some score has them all.
func (s *source) joinWords(ctx context.Context, out *console, names []string) []string {
	if len(names) < 2 || slices.ContainsFunc(names, func(name string) bool { return looksLikePath(name) || !isMissing(name) }) {
		return names
	}
	if collection, err := s.open(ctx, out); err == nil {
		words := strings.Join(names, " ")
		if found, _ := collection.List(words, 1); len(found) > 0 {
			return []string{words}
		}
	}
	return names
}

// readScore reads a file, or else a score of the collection, which it opens only if it has to.
func (s *source) readScore(ctx context.Context, out *console, name string) (*corpus.Score, error) {
	score, fileErr := out.readScore(name)
	isWords := !looksLikePath(name) && isCollection(name) // a folder here may be named as a song is
	if !errors.Is(fileErr, fs.ErrNotExist) && !isWords || strings.TrimSpace(name) == "" {
		return score, fileErr
	}
	collection, err := s.open(ctx, out)
	if err != nil && !s.named() && errors.Is(err, errNoIndex) {
		return nil, fileErr
	} else if err != nil {
		return nil, fmt.Errorf("%w, and the index did not open: %w", fileErr, err)
	}
	absolute, _ := filepath.Abs(name)
	for _, path := range []string{name, absolute} {
		if score, err := collection.Score(path); !errors.Is(err, fs.ErrNotExist) {
			return score, err
		}
	}
	found, err := scoresNamed(collection, name)
	if err != nil {
		return nil, err
	} else if len(found) == 0 {
		return nil, fmt.Errorf("%w, and no score in the index has that path or those words", fileErr)
	}
	noteOthers(out, name, found[1:])
	return collection.Score(found[0].Path)
}

// scoresNamed lists the scores whose path ends in a file's name, or else that have some words, the likeliest first.
func scoresNamed(collection *corpus.Corpus, name string) ([]corpus.Listing, error) {
	found, err := collection.List(name, 0)
	if looksLikePath(name) {
		ending := "/" + filepath.ToSlash(name)
		return slices.DeleteFunc(found, func(s corpus.Listing) bool { return !strings.HasSuffix("/"+filepath.ToSlash(s.Path), ending) }), err
	}
	if exact := slices.IndexFunc(found, func(s corpus.Listing) bool { return strings.EqualFold(s.Title, name) }); exact > 0 {
		found[0], found[exact] = found[exact], found[0]
	}
	return found, err
}

func noteOthers(out *console, name string, others []corpus.Listing) {
	const shown = 5
	if len(others) == 0 {
		return
	}
	out.note("%q also fits %s; give a path, or more words, to choose:", name, count(len(others), "other score"))
	for _, other := range others[:min(len(others), shown)] {
		out.note("  %s (%s)", other.Title, other.Path)
	}
}
