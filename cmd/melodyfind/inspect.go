package main

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"melodyfind/corpus"
	"melodyfind/midi"
	"melodyfind/pitch"
)

var inspectCommand = command{
	name:     "inspect",
	operands: "FILE... [--midi FILE]",
	summary:  "Show the lines that are read in a score, or the notes that are heard in a query",
	examples: `
  melodyfind inspect sonata.mid
  melodyfind inspect hum.wav --midi heard.mid
  melodyfind inspect --json sonata.mid       every note, with its times`,
	define: defineInspect,
}

type inspectOutput struct {
	Path     string        `json:"path"`
	Kind     corpus.Kind   `json:"kind"`
	Title    string        `json:"title"`
	Warnings []string      `json:"warnings"`
	Lines    []inspectLine `json:"lines"`
}

type inspectLine struct {
	Line      int           `json:"line"`
	Name      string        `json:"name"`
	Alternate bool          `json:"alternate"`
	Notes     []inspectNote `json:"notes"`
}

type inspectNote struct {
	Pitch uint8   `json:"pitch"`
	Start float64 `json:"start"`
	End   float64 `json:"end"`
}

func defineInspect(flags *pflag.FlagSet) action {
	midiPath := flags.String("midi", "", "save the melody that a search would use as a MIDI `FILE`")
	all := flags.Bool("all", false, "print every note of a long line")
	asJSON := flags.Bool("json", false, "print a line of JSON for each file")
	return func(ctx context.Context, out *console, paths []string) (status, error) {
		switch {
		case len(paths) == 0:
			return failed, errors.New("give a file to inspect; see melodyfind inspect --help")
		case len(paths) > 1 && *midiPath != "":
			return failed, errors.New("--midi needs a single file")
		}
		return eachPath(ctx, out, paths, *asJSON, func(path string) (bool, error) {
			query, err := out.readQuery(ctx, path)
			if err == nil && *midiPath != "" {
				err = saveFile(*midiPath, paths, query.WriteMIDI)
			}
			if err != nil {
				return false, err
			}
			score := query.Score()
			if *asJSON {
				return len(score.Lines) > 0, printJSON(out, inspectionOf(query.Kind(), score))
			}
			printInspection(out, query.Kind(), score, *all)
			return len(score.Lines) > 0, nil
		})
	}
}

func inspectionOf(kind corpus.Kind, score *corpus.Score) inspectOutput {
	output := inspectOutput{
		Path: score.Path, Kind: kind, Title: score.Title,
		Warnings: append([]string{}, score.Warnings...), Lines: []inspectLine{},
	}
	for i, line := range score.Lines {
		notes := make([]inspectNote, len(line.Notes))
		for j, note := range line.Notes {
			notes[j] = inspectNote{note.Pitch, note.Start, note.End}
		}
		output.Lines = append(output.Lines, inspectLine{i, line.Name, line.Role == pitch.Alternate, notes})
	}
	return output
}

// namesShown fills about one line of a terminal.
const namesShown = 20

func printInspection(out *console, kind corpus.Kind, score *corpus.Score, all bool) {
	out.printf("%s (%s, %s)\n", plain(score.Title), plain(score.Path), kind)
	for _, warning := range score.Warnings {
		out.note("warning: %s: %s", score.Path, warning)
	}
	for i, line := range score.Lines {
		first, last := line.Notes[0], line.Notes[len(line.Notes)-1]
		out.printf("line %d  %s: %s, %s to %s\n", i, plain(line.Name), count(len(line.Notes), "note"), clock(first.Start), clock(last.End))
		if kind != corpus.KindMIDI || all || len(line.Notes) <= namesShown {
			for row := range slices.Chunk(line.Notes, namesShown) {
				out.printf("%s%s\n", indent, noteNames(row))
			}
		} else {
			out.printf("%s%s ...\n", indent, noteNames(line.Notes[:namesShown]))
		}
		if kind != corpus.KindMIDI {
			out.printf("%scontour %s\n", indent, pitch.ContourOf(line.Notes))
		}
	}
}

func noteNames(notes []midi.Note) string {
	names := make([]string, len(notes))
	for i, note := range notes {
		names[i] = pitch.Name(note.Pitch)
	}
	return strings.Join(names, " ")
}
