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
	for i, r := range relatives {
		isWeak := r.Confidence == corpus.Weak
		switch {
		case isWeak && i == 0:
			out.printf("No other version was found. The nearest are:\n")
		case isWeak && relatives[i-1].Confidence != corpus.Weak:
			out.printf("\nWeak matches:\n")
		}
		out.printf("%2d. %s: %s (%s, %.2f)", i+1, plain(r.Title), r.Relation, r.Confidence, r.Score)
		if isWeak && !showAll {
			out.printf("  %s\n", plain(r.Path))
			continue
		}
		out.printf("\n%s%s\n", indent, plain(r.Path))
		printSome(out, r.Copies, copiesShown, showAll, "copies", func(path string) string { return "same notes: " + plain(path) })
		if r.Relation == corpus.SameNotes {
			continue
		}
		out.printf("%sshares %.0f%% of this melody, and %.0f%% of its own\n", indent, 100*r.Shared, 100*r.SharedOfMatch)
		places := make([]string, len(r.Occurrences))
		for j, there := range r.Occurrences {
			places[j] = fmt.Sprintf("here %s; there %s", stretchOf(r.Sources[j]), stretchOf(there))
		}
		printSome(out, places, placesShown, showAll, "places", func(place string) string { return place })
	}
}

func stretchOf(p corpus.Passage) string {
	return fmt.Sprintf("bar %d, %s to %s (%s)", p.Bar, clock(p.Start), clock(p.End), plain(p.Part))
}

func printGroups(out *console, groups []corpus.Group) {
	files := 0
	for _, group := range groups {
		out.printf("%s (%s)\n", plain(group.Title), count(len(group.Paths), "file"))
		for _, path := range group.Paths {
			out.printf("%s%s\n", indent, plain(path))
		}
		out.printf("\n")
		files += len(group.Paths)
	}
	if len(groups) == 0 {
		out.printf("No two scores are versions of one piece.\n")
		return
	}
	out.printf("%s in %s.\n", count(files, "file"), count(len(groups), "group"))
}
