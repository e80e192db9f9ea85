package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"melodyfind/corpus"
)

const defaultIndex = "melodyfind.idx"

// source is the flags that say which collection a command works on.
type source struct {
	flags *pflag.FlagSet
	index string
	demo  bool
}

func defineSource(flags *pflag.FlagSet) *source {
	s := &source{flags: flags}
	flags.StringVarP(&s.index, "index", "i", defaultIndex, "the index `FILE`, or a folder or zip archive to index in memory")
	flags.BoolVar(&s.demo, "demo", false, "use the built-in traditional tunes")
	return s
}

func (s *source) open(ctx context.Context, out *console) (*corpus.Corpus, error) {
	if s.demo {
		if s.flags.Changed("index") {
			return nil, errors.New("give either --demo or -i, not both")
		}
		return corpus.Demo()
	}
	opened, err := corpus.Open(s.index)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, noIndex(s.index)
	case errors.Is(err, corpus.ErrNotIndex) && isCollection(s.index):
		return buildInMemory(ctx, out, s.index)
	}
	return opened, err
}

func noIndex(path string) error {
	return fmt.Errorf("%s: no such index; make one with \"melodyfind index FOLDER\"", path)
}

func isCollection(path string) bool {
	info, err := os.Stat(path)
	return err == nil && (info.IsDir() || strings.EqualFold(filepath.Ext(path), ".zip"))
}

func buildInMemory(ctx context.Context, out *console, path string) (*corpus.Corpus, error) {
	progress := newProgress(out)
	built, report, err := corpus.Build(ctx, []string{path}, progress.update)
	progress.clear()
	if errors.Is(err, corpus.ErrNothingToIndex) && len(report.Skipped) == 1 {
		err = onlySkip(report)
	} else if errors.Is(err, corpus.ErrNothingToIndex) {
		err = &corpus.FileError{Path: path, Err: err}
	}
	if err == nil && len(report.Skipped) > 0 {
		out.note("skipped %s in %s; \"melodyfind index\" says why", count(len(report.Skipped), "file"), path)
	}
	return built, err
}
