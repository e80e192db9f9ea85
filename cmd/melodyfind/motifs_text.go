package main

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"melodyfind/corpus"
	"melodyfind/midi"
	"melodyfind/pitch"
)

const (
	motifIndent       = "    "
	motifTextWidth    = 100
	motifNamesShown   = 12
	motifContourShown = 16
	// motifPlacesShown keeps the list to about a screen. --top 0 lifts it.
	motifPlacesShown = 12
)

func printMotifs(out *console, score *corpus.Score, motifs []corpus.Motif, options corpus.MotifOptions) {
	printMotifHeading(out, score)
	if len(motifs) == 0 {
		out.printf("Nothing of %s or more repeats.\n", count(options.MinNotes, "note"))
	}
	for i, m := range motifs {
		kind := ""
		if m.Kind != corpus.MelodicMotif {
			kind = fmt.Sprintf(" (%s)", m.Kind)
		}
		out.printf("%2d. %s%s, %s  %s\n", i+1, count(m.Notes, "note"), kind, count(len(m.Occurrences), "time"),
			motifSketch(score.NotesOf(m.Occurrences[0].Passage)))
		printMotifPlaces(out, score, m.Occurrences, options.Top == 0)
	}
	if len(motifs) > 0 {
		out.printf("Transpositions are in semitones. A square has the same shape just before or after it.\n")
	}
}

func printMotifHeading(out *console, score *corpus.Score) {
	out.printf("%s (%s)\n", plain(score.Title), plain(score.Path))
}

// motifSketch shows how some notes begin: a contour, then their names.
func motifSketch(notes []midi.Note) string {
	levels := []rune("▁▂▃▄▅▆▇█")
	drawn := notes[:min(len(notes), motifContourShown)]
	low, high := drawn[0].Pitch, drawn[0].Pitch
	for _, note := range drawn {
		low, high = min(low, note.Pitch), max(high, note.Pitch)
	}
	var sketch strings.Builder
	for _, note := range drawn {
		sketch.WriteRune(levels[int(note.Pitch-low)*(len(levels)-1)/max(int(high-low), len(levels)-1)])
	}
	sketch.WriteString(" ")
	for _, note := range notes[:min(len(notes), motifNamesShown)] {
		sketch.WriteString(" " + pitch.Name(note.Pitch))
	}
	if len(notes) > motifNamesShown {
		sketch.WriteString(" …")
	}
	return sketch.String()
}

// printMotifPlaces lists occurrences part by part. A run takes one entry.
func printMotifPlaces(out *console, score *corpus.Score, occurrences []corpus.MotifOccurrence, all bool) {
	var lines []int
	places := map[int][]string{}
	next := 0
	for shown := 0; next < len(occurrences) && (all || shown < motifPlacesShown); shown++ {
		o := occurrences[next]
		if !slices.Contains(lines, o.Line) {
			lines = append(lines, o.Line)
		}
		places[o.Line] = append(places[o.Line], motifPlace(o, next == 0))
		next++
		if o.Run != nil {
			next += o.Run.Times - 1
		}
	}
	for _, line := range lines {
		printMotifList(out, plain(score.Lines[line].Name)+":", places[line])
	}
	if next < len(occurrences) {
		out.printf("%sand %s; --top 0 lists them\n", motifIndent, count(len(occurrences)-next, "more time"))
	}
}

func motifPlace(o corpus.MotifOccurrence, isFirst bool) string {
	place := fmt.Sprintf("bar %d (%s)", o.Bar, clock(o.Start))
	switch {
	case isFirst:
	case o.Relation == corpus.MotifTransposed:
		place += fmt.Sprintf(" transposed %+d", o.Semitones)
	default:
		place += " " + string(o.Relation)
	}
	switch {
	case o.Run != nil:
		place += " [square: " + o.Run.Description + "]"
	case o.Square:
		place += " [square]"
	}
	return place
}

// printMotifList wraps between entries, never within one.
func printMotifList(out *console, label string, entries []string) {
	row := motifIndent + label
	for i, entry := range entries {
		if i+1 < len(entries) {
			entry += ","
		}
		if i > 0 && utf8.RuneCountInString(row)+1+len(entry) > motifTextWidth {
			out.printf("%s\n", row)
			row = motifIndent + " "
		}
		row += " " + entry
	}
	out.printf("%s\n", row)
}
