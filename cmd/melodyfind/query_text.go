package main

import (
	"fmt"
	"slices"
	"strings"

	"melodyfind/corpus"
	"melodyfind/internal/wire"
)

const (
	placesShown, copiesShown, versionsShown = 3, 2, 3
	guessesShown                            = 3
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
	out.note("read as %s: %s%s", notation, strings.Join(spelledNames(notes, nil), " "), rest)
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
// In a ranked search the weak ones are a line each, below the others, but for the best guesses when none is strong.
func printMatches(out *console, matches []corpus.Match, areExact, showAll bool) {
	if len(matches) == 0 {
		out.printf("Nothing matched.\n")
		return
	}
	pieces := corpus.ByPiece(matches)
	if showAll {
		pieces = slices.Collect(slices.Chunk(matches, 1))
	}
	inFull := len(pieces)
	if weak := slices.IndexFunc(pieces, func(p []corpus.Match) bool { return p[0].Confidence == corpus.Weak }); weak >= 0 && !areExact {
		inFull = weak
	}
	if matches[0].Confidence != corpus.Strong && !areExact {
		out.printf("%s\n", doubtAbout(matches[0]))
		inFull = max(inFull, guessesShown)
	}
	for i, versions := range pieces {
		match := versions[0]
		if i == inFull {
			out.printf("\nWeak matches:\n")
		}
		if i >= inFull && !showAll {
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
		return "These hold the melody, but it is too short or too plain to single out one piece:"
	}
	return "No match is sure. The best guesses are:"
}

// noteMoreWouldHelp says how to make an unsure answer surer.
func noteMoreWouldHelp(out *console, query *corpus.Query, matches []corpus.Match) {
	switch kind := query.Kind(); {
	case !wire.MoreWouldHelp(query, matches):
	case kind == corpus.KindAudio || kind == corpus.KindTrack:
		out.printf("\nHumming or playing on would help: try twelve seconds or more.\n")
	default:
		out.printf("\nMore notes would help: try going on into the next phrase.\n")
	}
}

// percent never claims certainty either way.
func percent(chance float64) string {
	if chance < 0.01 {
		return "under 1%"
	}
	return fmt.Sprintf("%.0f%%", min(100*chance, 99))
}

func verdict(match corpus.Match) string {
	words := []string{string(match.Confidence), percent(match.Chance)}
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
