package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/pflag"

	"melodyfind/corpus"
	"melodyfind/internal/wire"
	"melodyfind/midi"
)

var similarCommand = command{
	name:     "similar",
	operands: "SCORE... | --groups | --copies [-i FILE|FOLDER | --demo]",
	summary:  "Find the other versions of a score, or every family of versions in the index",
	examples: `
  melodyfind similar song.mid                    which other files are this piece?
  melodyfind similar -i ~/Music/midi song.mid    search a folder without saving an index
  melodyfind similar silent night                a score of the index, by words of its title
  melodyfind similar --groups                    list every family of versions; nothing is deleted
  melodyfind similar --copies --csv > copies.csv    only sure copies, for a spreadsheet`,
	define: defineSimilar,
}

type similarRun struct {
	flags                         *pflag.FlagSet
	from                          *source
	options                       corpus.SimilarOptions
	groups, copies, asJSON, asCSV bool
}

func defineSimilar(flags *pflag.FlagSet) action {
	s := &similarRun{flags: flags, from: defineSource(flags)}
	flags.BoolVar(&s.groups, "groups", false, "list every family of versions in the index")
	flags.BoolVar(&s.copies, "copies", false, "as --groups, but only files that surely have the same notes or arrangement")
	flags.IntVar(&s.options.Top, "top", 10, "show `N` scores; 0 for all")
	flags.StringVar(&s.options.Filter, "filter", "", "only scores whose title, path or text holds these `WORDS`")
	flags.BoolVar(&s.asJSON, "json", false, "print a line of JSON for each score or group")
	flags.BoolVar(&s.asCSV, "csv", false, "print the groups as CSV, with a row for each file")
	return s.run
}

func (s *similarRun) run(ctx context.Context, out *console, paths []string) (status, error) {
	switch s.groups = s.groups || s.copies; {
	case s.groups && (len(paths) > 0 || s.flags.Changed("top") || s.flags.Changed("filter")):
		return failed, errors.New("--groups lists the whole index, and takes no score, --top or --filter; name a collection with -i")
	case !s.groups && len(paths) == 0:
		return failed, errors.New("give a score, or --groups; see melodyfind similar --help")
	case s.asCSV && (!s.groups || s.asJSON):
		return failed, errors.New("--csv needs --groups or --copies, and does not go with --json")
	case s.options.Top < 0:
		return failed, errors.New("--top cannot be negative")
	}
	collection, err := s.from.open(ctx, out)
	if err != nil {
		return failed, err
	}
	defer s.from.close()
	if s.groups {
		return s.listGroups(ctx, out, collection)
	}
	result := foundNothing
	paths = s.from.joinWords(ctx, out, paths)
	for _, path := range paths {
		relatives, err := s.relativesOf(ctx, out, collection, path)
		if ctx.Err() != nil {
			return failed, ctx.Err()
		}
		answer := wire.Similar{Query: path, Matches: append([]corpus.Relative{}, relatives...)}
		if err != nil {
			out.report(err)
			answer.Error = err.Error()
		}
		result = min(result, foundIf(len(relatives) > 0))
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
	return result, nil
}

func (s *similarRun) relativesOf(ctx context.Context, out *console, collection *corpus.Corpus, name string) ([]corpus.Relative, error) {
	score, err := s.from.readScore(ctx, out, name)
	if errors.Is(err, midi.ErrNotMIDI) {
		err = fmt.Errorf("%w; to search by a recording or typed notes, use melodyfind query", err)
	}
	if err != nil {
		return nil, err
	}
	if score.Path != name && !looksLikePath(name) && !s.asJSON {
		out.printf("Versions of %s (%s)\n", plain(score.Title), plain(score.Path))
	}
	return collection.Similar(ctx, score, s.options)
}

func (s *similarRun) listGroups(ctx context.Context, out *console, collection *corpus.Corpus) (status, error) {
	progress := newProgress(out)
	progress.doing, progress.then = "Comparing scores", ""
	groups, err := collection.FindGroups(ctx, corpus.GroupOptions{Copies: s.copies, Progress: progress.update})
	if progress.clear(); err != nil {
		return failed, err
	}
	switch {
	case s.asCSV:
		err = wire.WriteGroupsCSV(out.stdout, groups)
	case s.asJSON:
		for i := 0; i < len(groups) && err == nil; i++ {
			err = printJSON(out, groups[i])
		}
	default:
		printGroups(out, groups, s.copies)
	}
	return foundIf(len(groups) > 0), err
}
