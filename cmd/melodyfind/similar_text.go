package main

import (
	"fmt"

	"melodyfind/corpus"
)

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
