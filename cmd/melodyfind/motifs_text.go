package main

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"melodyfind/corpus"
)

const (
	motifIndent       = "    "
	motifTextWidth    = 100
	motifNamesShown   = 12
	motifContourShown = 16
	// motifPlacesShown keeps the list to about a screen. --top 0 lifts it.
	motifPlacesShown = 12
)

func printAnalysis(out *console, score *corpus.Score, analysis corpus.Analysis, options corpus.MotifOptions) {
	printMotifHeading(out, score)
	printForm(out, analysis.Form)
	motifs := analysis.Motifs
	if len(motifs) == 0 && len(analysis.Form) > 0 {
		out.printf("No motif of %s or more repeats.\n", count(options.MinNotes, "note"))
	} else if len(motifs) == 0 {
		out.printf("Nothing of %s or more repeats.\n", count(options.MinNotes, "note"))
	}
	for i, m := range motifs {
		kind := ""
		if m.Kind != corpus.MelodicMotif {
			kind = fmt.Sprintf(" (%s)", m.Kind)
		}
		out.printf("%2d. %s%s, %s  %s\n", i+1, count(m.Notes, "note"), kind, count(len(m.Occurrences), "time"),
			motifSketch(score, m))
		printMotifPlaces(out, score, m.Occurrences, options.Top == 0)
	}
	if len(motifs) > 0 {
		out.printf("Transpositions are in semitones. A square has the same shape just before or after it.\n")
	}
}

func printMotifHeading(out *console, score *corpus.Score) {
	out.printf("%s (%s)\n", plain(score.Title), plain(score.Path))
}

// printForm gives the letters, and then the bars of each.
func printForm(out *console, form []corpus.FormSpan) {
	if len(form) == 0 {
		return
	}
	var letters, bars []string
	for _, span := range form {
		letters, bars = append(letters, span.Label), append(bars, fmt.Sprintf("%s %d-%d", span.Label, span.Bar, span.LastBar))
	}
	out.printf("Form: %s\n", strings.Join(letters, " "))
	printMotifList(out, "Bars:", bars)
}

// motifSketch shows how a motif begins: a contour, then the names of its notes.
func motifSketch(score *corpus.Score, m corpus.Motif) string {
	notes := score.OccurrenceNotes(m.Occurrences[0])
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
	sketch.WriteString("  " + strings.Join(m.Names[:min(len(notes), motifNamesShown)], " "))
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
	case o.Voice != nil:
		place += " [" + o.Voice.Name + "]"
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
