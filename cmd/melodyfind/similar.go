package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/spf13/pflag"

	"io/fs"
	"melodyfind/corpus"
	"melodyfind/internal/wire"
	"melodyfind/midi"
)

var similarCommand = command{
	name:     "similar",
	operands: "SCORE... | --groups [-i FILE|FOLDER | --demo]",
	summary:  "Find the other versions of a score, or every family of versions in the index",
	examples: `
  melodyfind similar song.mid                    which other files are this piece?
  melodyfind similar -i ~/Music/midi song.mid    search a folder without saving an index
  melodyfind similar --groups                    list every family of versions; nothing is deleted`,
	define: defineSimilar,
}

type similarRun struct {
	flags          *pflag.FlagSet
	from           *source
	options        corpus.SimilarOptions
	groups, asJSON bool
}

func defineSimilar(flags *pflag.FlagSet) action {
	s := &similarRun{flags: flags, from: defineSource(flags)}
	flags.BoolVar(&s.groups, "groups", false, "list every family of versions in the index")
	flags.IntVar(&s.options.Top, "top", 10, "show `N` scores; 0 for all")
	flags.StringVar(&s.options.Filter, "filter", "", "only scores whose title, path or text holds these `WORDS`")
	flags.BoolVar(&s.asJSON, "json", false, "print a line of JSON for each score or group")
	return s.run
}

func (s *similarRun) run(ctx context.Context, out *console, paths []string) (status, error) {
	switch {
	case s.groups && (len(paths) > 0 || s.flags.Changed("top") || s.flags.Changed("filter")):
		return failed, errors.New("--groups lists the whole index, and takes no score, --top or --filter; name a collection with -i")
	case !s.groups && len(paths) == 0:
		return failed, errors.New("give a score, or --groups; see melodyfind similar --help")
	case s.options.Top < 0:
		return failed, errors.New("--top cannot be negative")
	}
	collection, err := s.from.open(ctx, out)
	if err != nil {
		return failed, err
	}
	defer collection.Close()
	if s.groups {
		return s.listGroups(ctx, out, collection)
	}
	var results tally
	for _, path := range paths {
		relatives, err := s.relativesOf(ctx, out, collection, path)
		if ctx.Err() != nil {
			return failed, ctx.Err()
		}
		answer := wire.Similar{Query: path, Matches: append([]corpus.Relative{}, relatives...)}
		if err != nil {
			out.report(err)
			answer.Error, results.anyFailed = err.Error(), true
		}
		results.anyFound = results.anyFound || len(relatives) > 0
		switch {
		case s.asJSON:
			if err := printJSON(out, answer); err != nil {
				return failed, err
			}
		case err == nil && len(paths) > 1:
			out.printf("== %s\n", plain(path))
			printRelatives(out, relatives, s.options.Top == 0)
			out.printf("\n")
		case err == nil:
			printRelatives(out, relatives, s.options.Top == 0)
		}
	}
	return results.status(), nil
}

// relativesOf falls back on the index's own record of a score whose file is gone, or is one of the demo's.
func (s *similarRun) relativesOf(ctx context.Context, out *console, collection *corpus.Corpus, path string) ([]corpus.Relative, error) {
	score, err := out.readScore(path)
	if errors.Is(err, fs.ErrNotExist) {
		absolute, _ := filepath.Abs(path)
		for _, spelling := range []string{path, absolute} {
			if indexed, missing := collection.Score(spelling); missing == nil {
				score, err = indexed, nil
			}
		}
	}
	if errors.Is(err, midi.ErrNotMIDI) {
		err = fmt.Errorf("%w; to search by a recording or typed notes, use melodyfind query", err)
	}
	if err != nil {
		return nil, err
	}
	return collection.Similar(ctx, score, s.options)
}

func (s *similarRun) listGroups(ctx context.Context, out *console, collection *corpus.Corpus) (status, error) {
	progress := newProgress(out)
	progress.doing, progress.then = "Comparing scores", ""
	groups, err := collection.Groups(ctx, progress.update)
	if progress.clear(); err != nil {
		return failed, err
	}
	if !s.asJSON {
		printGroups(out, groups)
	}
	for i := 0; s.asJSON && i < len(groups); i++ {
		if err := printJSON(out, groups[i]); err != nil {
			return failed, err
		}
	}
	return tally{anyFound: len(groups) > 0}.status(), nil
}
