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
	flags.StringVar(&s.options.Filter, "filter", "", "only scores with each of these `WORDS` in their title, path, text or lyrics")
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

// printRelatives lists relatives for a person. The weak ones are a line each, below the others.
func printRelatives(out *console, relatives []corpus.Relative, showAll bool) {
	if len(relatives) == 0 {
		out.printf("No other score shares its music.\n")
	}
	firstWeak := len(relatives)
	for firstWeak > 0 && relatives[firstWeak-1].Confidence == corpus.Weak {
		firstWeak--
	}
	for i, r := range relatives {
		isWeak := r.Confidence == corpus.Weak
		if i == firstWeak && i == 0 {
			out.printf("No other version was found. The nearest are:\n")
		} else if i == firstWeak {
			out.printf("\nWeak matches:\n")
		}
		out.printf("%2d. %s: %s (%s, %s)", i+1, titleOf(r.Title, r.KnownAs), r.Relation, r.Confidence, percent(r.Chance))
		if isWeak && !showAll {
			out.printf("  %s\n", plain(r.Path))
			continue
		}
		out.printf("\n%s%s\n", indent, plain(r.Path))
		printSome(out, r.Copies, copiesShown, showAll, "copies", func(path string) string { return "same notes: " + plain(path) })
		if r.Relation == corpus.SameNotes {
			continue
		}
		out.printf("%sshares %.0f%% of this melody, and %.0f%% of its own", indent, 100*r.Shared, 100*r.SharedOfMatch)
		if r.SharedChords > 0 {
			out.printf("; has the chords of %.0f%% of this score", 100*r.SharedChords)
		}
		out.printf("\n")
		places := make([]string, len(r.Occurrences))
		for j, there := range r.Occurrences {
			places[j] = fmt.Sprintf("here %s; there %s", stretchOf(r.Sources[j]), stretchOf(there))
		}
		printSome(out, places, placesShown, showAll, "places", func(place string) string { return place })
	}
}

func titleOf(own, knownAs string) string {
	if knownAs == "" {
		return plain(own)
	}
	return fmt.Sprintf("%s [%s]", plain(own), plain(knownAs))
}

func stretchOf(p corpus.Passage) string {
	return fmt.Sprintf("bar %d, %s to %s (%s)", p.Bar, clock(p.Start), clock(p.End), plain(p.Part))
}

func printGroups(out *console, groups []corpus.Group, copies bool) {
	files := 0
	for _, group := range groups {
		out.printf("%s (%s)\n", plain(group.Title), count(len(group.Paths), "file"))
		for _, m := range group.Members {
			out.printf("%s%s\n%s%s%s; %s\n", indent, plain(m.Path), indent, indent, describeTie(m.Tie, group), describeMember(m))
		}
		out.printf("\n")
		files += len(group.Paths)
	}
	switch {
	case len(groups) > 0:
		out.printf("%s in %s. Nothing was moved or deleted.\n", count(files, "file"), count(len(groups), "group"))
	case copies:
		out.printf("No two scores are copies of one arrangement.\n")
	default:
		out.printf("No two scores are versions of one piece.\n")
	}
}

func describeTie(tie *corpus.Tie, group corpus.Group) string {
	if tie == nil {
		return "KEEP: " + group.KeepReason
	}
	words := string(tie.Relation)
	if tie.To != group.Keep && tie.Relation == corpus.AnotherVersion {
		words += " of " + plain(tie.To)
	} else if tie.To != group.Keep {
		words += " as " + plain(tie.To)
	}
	if tie.Relation == corpus.SameNotes {
		return words
	}
	return fmt.Sprintf("%s (%s, %s)", words, tie.Confidence, percent(tie.Chance))
}

func describeMember(m corpus.Member) string {
	words := fmt.Sprintf("%d:%02d, %s", int(m.Seconds)/60, int(m.Seconds)%60, count(m.Parts, "part"))
	if m.Lyrics {
		words += ", lyrics"
	}
	return words
}
