package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"iter"
	"slices"

	"melodyfind/corpus"
)

// showSquares prints a square at a time and stops at the first error, since the full list can run to hundreds of millions.
// JSON that was cut short stays unclosed, so that no program takes it for whole.
func (m motifsRequest) showSquares(ctx context.Context, out *console, score *corpus.Score) (anyFound bool, err error) {
	squares, err := m.squaresToList(out, score)
	if err != nil {
		return false, err
	}
	print, number := printSquare, 0
	if m.asJSON {
		quoted, _ := json.Marshal(score.Path) // a string cannot fail
		out.printf(`{"path":%s,"squares":[`, quoted)
		print = printSquareJSON
	} else {
		printMotifHeading(out, score)
	}
	for square := range squares {
		number++
		if err := cmp.Or(print(out, score, number, square), ctx.Err()); err != nil {
			return false, err
		}
	}
	if m.asJSON {
		out.printf("]}\n")
	} else if number == 0 {
		out.printf("No op-squares with halves of %s or more.\n", count(m.options.MinNotes, "note"))
	}
	return number > 0, nil
}

// squaresToList also saves the files that were asked for, which only the short list can fill.
func (m motifsRequest) squaresToList(out *console, score *corpus.Score) (iter.Seq[corpus.Square], error) {
	if m.options.Top == 0 {
		return score.Squares(m.options.MinNotes)
	}
	squares, err := score.LongestSquares(m.options)
	if err == nil && (m.svgPath != "" || m.midiPath != "") {
		motifs := make([]corpus.Motif, len(squares))
		for i, square := range squares {
			motifs[i] = score.SquareMotif(square)
		}
		err = m.save(out, score, corpus.Analysis{Motifs: motifs})
	}
	return slices.Values(squares), err
}

func printSquare(out *console, score *corpus.Score, number int, square corpus.Square) error {
	size, place := count(square.Period, "note"), fmt.Sprintf("bar %d (%s)", square.Bar, clock(square.Start))
	if square.Run == nil {
		_, err := fmt.Fprintf(out.stdout, "%s twice  %s: %s, line %d, note %d\n",
			size, plain(square.Part), place, square.Line, square.Note)
		return err
	}
	_, err := fmt.Fprintf(out.stdout, "%2d. %s  %s\n%s%s: %s to %s, %s\n", number, size,
		motifSketch(score, score.SquareMotif(square)),
		motifIndent, plain(square.Part), place, clock(square.Run.End), square.Run.Description)
	return err
}

func printSquareJSON(out *console, _ *corpus.Score, number int, square corpus.Square) error {
	encoded, err := json.Marshal(square)
	if number > 1 {
		out.stdout.WriteByte(',')
	}
	_, writeErr := out.stdout.Write(encoded)
	return cmp.Or(err, writeErr)
}
