package main

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"

	"melodyfind/corpus"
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
			if source, err := os.Stat(input); err == nil && os.SameFile(source, target) {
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
