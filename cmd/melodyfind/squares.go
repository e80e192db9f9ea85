package main

import (
	"context"
	"encoding/json"
	"fmt"
	"iter"
	"slices"

	"melodyfind/corpus"
)

func (m motifsRequest) showSquares(ctx context.Context, out *console, score *corpus.Score) (anyFound bool, err error) {
	squares, err := m.squaresToList(out, score)
	if err != nil {
		return false, err
	}
	if m.asJSON {
		return printSquaresJSON(ctx, out, score.Path, squares)
	}
	printMotifHeading(out, score)
	anyFound, err = eachSquare(ctx, squares, func(i int, square corpus.Square) error {
		return printSquare(out, score, i+1, square)
	})
	if !anyFound && err == nil {
		out.printf("No op-squares with halves of %s or more.\n", count(m.options.MinNotes, "note"))
	}
	return anyFound, err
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

// eachSquare stops at the first error, since the full list can run to hundreds of millions.
func eachSquare(ctx context.Context, squares iter.Seq[corpus.Square],
	print func(i int, square corpus.Square) error) (anyFound bool, err error) {
	printed := 0
	for square := range squares {
		if err := ctx.Err(); err != nil {
			return false, err
		}
		if err := print(printed, square); err != nil {
			return false, err
		}
		printed++
	}
	return printed > 0, nil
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

// printSquaresJSON writes one object, a square at a time.
func printSquaresJSON(ctx context.Context, out *console, path string, squares iter.Seq[corpus.Square]) (bool, error) {
	quoted, err := json.Marshal(path)
	if err != nil {
		return false, err
	}
	out.printf(`{"path":%s,"squares":[`, quoted)
	anyFound, err := eachSquare(ctx, squares, func(i int, square corpus.Square) error {
		encoded, err := json.Marshal(square)
		if err != nil {
			return err
		}
		if i > 0 {
			out.stdout.WriteByte(',')
		}
		_, err = out.stdout.Write(encoded)
		return err
	})
	// A list that was cut short stays unclosed, so that no program takes it for whole.
	if err == nil {
		out.printf("]}\n")
	}
	return anyFound, err
}
