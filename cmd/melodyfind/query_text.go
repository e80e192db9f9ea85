package main

import (
	"fmt"
	"slices"
	"strings"

	"melodyfind/corpus"
)

const (
	placesShown, copiesShown, versionsShown = 3, 2, 3
	indent                                  = "    "
)

// noteReading says how typed notes were understood, as a wrong octave or notation is the likeliest cause of a miss.
func noteReading(out *console, query *corpus.Query) {
	notation, doubts := query.Reading()
	if notation == "" {
		return
	}
	notes, rest := query.Notes(), ""
	if len(notes) > namesShown {
		notes, rest = notes[:namesShown], " ..."
	}
	out.note("read as %s: %s%s", notation, noteNames(notes), rest)
	for _, doubt := range doubts {
		out.note("%s", doubt)
	}
}

// noteWholeScore points to similar when a query is a whole piece, and not a few bars.
func noteWholeScore(out *console, name string, query *corpus.Query) {
	const mostInAPassage = 100
	if query.Kind() == corpus.KindMIDI && len(query.Notes()) > mostInAPassage {
		out.note(`query looks for the opening of %s; to find versions of the whole score, use "melodyfind similar"`, name)
	}
}

// printMatches lists matches for a person, with the versions of a piece under the best of them, unless all is to be shown.
// In a ranked search the weak ones are a line each, below the others.
func printMatches(out *console, matches []corpus.Match, areExact, showAll bool) {
	if len(matches) == 0 {
		out.printf("Nothing matched.\n")
		return
	}
	pieces := corpus.ByPiece(matches)
	if showAll {
		pieces = slices.Collect(slices.Chunk(matches, 1))
	}
	for i, versions := range pieces {
		match := versions[0]
		isWeak := match.Confidence == corpus.Weak && !areExact
		switch {
		case i == 0 && !areExact && match.Confidence != corpus.Strong:
			out.printf("%s\n", doubtAbout(match))
		case i > 0 && isWeak && pieces[i-1][0].Confidence != corpus.Weak:
			out.printf("\nWeak matches:\n")
		}
		if isWeak && !showAll {
			out.printf("%2d. %s\n", i+1, inBrief(match))
			if len(versions) > 1 {
				out.printf("%sand %s\n", indent, count(len(versions)-1, "other version"))
			}
			continue
		}
		out.printf("%2d. %s (%s)\n%s%s\n", i+1, plain(match.Title), verdict(match), indent, plain(match.Path))
		printSome(out, match.Copies, copiesShown, showAll, "copies", func(path string) string { return "same notes: " + plain(path) })
		printPlaces(out, match.Occurrences, showAll)
		printSome(out, versions[1:], versionsShown, showAll, "versions; --top 0 lists all",
			func(version corpus.Match) string { return "another version: " + inBrief(version) })
	}
}

func inBrief(match corpus.Match) string {
	best := match.Occurrences[0]
	return fmt.Sprintf("%s (%s)  %s, bar %d, %s  %s",
		plain(match.Title), verdict(match), plain(best.Part), best.Bar, clock(best.Start), plain(match.Path))
}

func printPlaces(out *console, places []corpus.Passage, showAll bool) {
	printSome(out, places, placesShown, showAll, "places", func(p corpus.Passage) string {
		place := fmt.Sprintf("%s, bar %d, %s to %s", plain(p.Part), p.Bar, clock(p.Start), clock(p.End))
		if p == places[0] && p.Words != "" {
			place += "\n" + indent + "“" + plain(p.Words) + "”"
		}
		return place
	})
}

func doubtAbout(best corpus.Match) string {
	const leastTransposed = 0.92
	if best.Score >= leastTransposed && best.Isomorphic {
		return "These hold the melody, but it is too short or too plain to single out one tune:"
	}
	if best.Confidence == corpus.Possible {
		return "Nothing matched well enough to be sure. The nearest are:"
	}
	return "Nothing matched well. The nearest are:"
}

func verdict(match corpus.Match) string {
	words := []string{string(match.Confidence), fmt.Sprintf("%.2f", match.Score)}
	if match.Isomorphic {
		words = append(words, "isomorphic")
	}
	return strings.Join(words, ", ")
}

func printSome[T any](out *console, items []T, limit int, showAll bool, plural string, describe func(T) string) {
	for i, item := range items {
		if i == limit && !showAll && len(items) > limit+1 {
			out.printf("%sand %d more %s\n", indent, len(items)-limit, plural)
			return
		}
		out.printf("%s%s\n", indent, describe(item))
	}
}
