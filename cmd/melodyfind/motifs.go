package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"

	"github.com/spf13/pflag"

	"melodyfind/corpus"
	"melodyfind/internal/wire"
)

var motifsCommand = command{
	name:     "motifs",
	operands: "SCORE... [flags]",
	summary:  "Show the form of a score and the motifs that it is made of",
	examples: `
  melodyfind motifs fugue.mid
  melodyfind motifs "alla turca"     # from the index, by its title or path
  melodyfind motifs sonatas/ reels.zip --json
  melodyfind motifs fugue.mid --svg fugue.svg
  melodyfind motifs fugue.mid --midi subject.mid --motif 1
  melodyfind motifs fugue.mid --squares
  melodyfind motifs fugue.mid --squares --min-notes 1 --top 0 --json`,
	define: func(flags *pflag.FlagSet) action {
		var m motifsRequest
		flags.BoolVar(&m.squares, "squares", false, "list op-squares: figures followed at once by the same shape")
		flags.IntVar(&m.options.MinNotes, "min-notes", corpus.DefaultMotifNotes, "at least `N` notes in a motif, or in half a square")
		flags.IntVar(&m.options.Top, "top", 10, "list at most `N`; 0 lists all, weak motifs and shifted squares too")
		flags.StringVar(&m.svgPath, "svg", "", "draw the motifs on a piano roll in `FILE`")
		flags.StringVar(&m.midiPath, "midi", "", "save a motif as a MIDI `FILE`")
		flags.IntVar(&m.number, "motif", 1, "which motif --midi saves, by its number `N` in the list")
		flags.BoolVar(&m.asJSON, "json", false, "print one JSON object a score")
		m.from = defineSource(flags)
		return func(ctx context.Context, out *console, paths []string) (status, error) {
			defer m.from.close()
			paths = m.from.joinWords(ctx, out, paths)
			if err := m.check(paths, flags.Changed("motif")); err != nil {
				return failed, err
			}
			each := survey{asJSON: m.asJSON, single: m.saves(), stream: m.squares && m.options.Top == 0, show: m.show}
			return each.run(ctx, out, paths)
		}
	},
}

type motifsRequest struct {
	from              *source
	options           corpus.MotifOptions
	squares, asJSON   bool
	svgPath, midiPath string
	number            int
}

func (m motifsRequest) saves() bool { return m.svgPath != "" || m.midiPath != "" }

func (m motifsRequest) check(paths []string, numberGiven bool) error {
	switch {
	case len(paths) == 0:
		return errors.New("name a file, a folder, an archive or a score of the index; see melodyfind motifs --help")
	case m.options.MinNotes < 1:
		return errors.New("--min-notes must be 1 or more")
	case m.options.Top < 0:
		return errors.New("--top must be 0 (for all) or more")
	case m.number < 1:
		return errors.New("--motif must be 1 or more")
	case numberGiven && m.midiPath == "":
		return errors.New("--motif says which motif to save; add --midi FILE")
	case m.saves() && len(paths) > 1:
		return errors.New("--svg and --midi take one score at a time")
	case m.saves() && m.squares && m.options.Top == 0:
		return errors.New("--svg and --midi take the short list of squares; leave out --top 0")
	case oneFile(m.svgPath, m.midiPath):
		return errors.New("--svg and --midi need different files")
	}
	return nil
}

func (m motifsRequest) show(ctx context.Context, out *console, in input) (anyFound bool, err error) {
	score := in.score
	if score == nil {
		if score, err = m.from.readScore(ctx, out, in.path); err != nil {
			return false, err
		}
	}
	for _, warning := range score.Warnings {
		out.note("%s: warning: %s", in.path, warning)
	}
	if m.squares {
		return m.showSquares(ctx, out, score)
	}
	analysis, err := score.Analyse(ctx, m.options)
	if err == nil {
		err = m.save(out, score, analysis)
	}
	if err != nil {
		return false, err
	}
	anyFound = len(analysis.Motifs)+len(analysis.Sections) > 0
	if m.asJSON {
		return anyFound, printJSON(out, wire.Motifs{Path: score.Path, Title: score.Title, Analysis: analysis})
	}
	printAnalysis(out, score, analysis, m.options)
	return anyFound, nil
}

func (m motifsRequest) save(out *console, score *corpus.Score, analysis corpus.Analysis) error {
	inputs, motifs := []string{score.Path, m.from.index}, analysis.Motifs
	switch {
	case m.midiPath == "":
	case len(motifs) == 0:
		out.note("%s: not written, as nothing repeats", m.midiPath)
	case m.number > len(motifs):
		return fmt.Errorf("--motif %d: the list ends at %d", m.number, len(motifs))
	default:
		if err := saveFile(m.midiPath, inputs, func(w io.Writer) error { return score.WriteMotifMIDI(w, motifs[m.number-1]) }); err != nil {
			return err
		}
	}
	if m.svgPath == "" {
		return nil
	}
	return saveFile(m.svgPath, inputs, func(w io.Writer) error { return score.WriteAnalysisSVG(w, analysis) })
}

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
	if err == nil && m.saves() {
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
