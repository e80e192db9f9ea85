package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"melodyfind/corpus"
	"melodyfind/internal/formats"
	"melodyfind/internal/ingest/discover"
	"melodyfind/internal/wire"
	"melodyfind/midi"
	"melodyfind/pitch"
)

var inspectCommand = command{
	name:     "inspect",
	operands: "FILE... [--midi FILE]",
	summary:  "Show the lines of a score and its melody, or the notes that are heard in a query",
	examples: `
  melodyfind inspect sonata.mid
  melodyfind inspect song.mid --midi melody.mid
  melodyfind inspect hum.wav --midi heard.mid
  melodyfind inspect --json sonata.mid       every note, the key, tempo, bars and lyrics
  melodyfind inspect --json hymns/ reels.zip`,
	define: defineInspect,
}

func defineInspect(flags *pflag.FlagSet) action {
	midiPath := flags.String("midi", "", "save a score's melody, or the notes heard in a query, as a MIDI `FILE`")
	all := flags.Bool("all", false, "print every note of a long line")
	asJSON := flags.Bool("json", false, "print a line of JSON for each file")
	return func(ctx context.Context, out *console, paths []string) (status, error) {
		switch {
		case len(paths) == 0:
			return failed, errors.New("give a file to inspect; see melodyfind inspect --help")
		case len(paths) > 1 && *midiPath != "":
			return failed, errors.New("--midi needs a single file")
		}
		return survey{asJSON: *asJSON, single: *midiPath != "", show: func(ctx context.Context, out *console, in input) (bool, error) {
			score, described, err := inspect(ctx, out, in, *midiPath)
			if err != nil {
				return false, err
			} else if *asJSON {
				return len(score.Lines) > 0, printJSON(out, described)
			}
			printInspection(out, score, described, *all)
			return len(score.Lines) > 0, nil
		}}.run(ctx, out, paths)
	}
}

func inspect(ctx context.Context, out *console, in input, midiPath string) (*corpus.Score, wire.Score, error) {
	if in.score != nil {
		return in.score, wire.ScoreOf(corpus.KindMIDI, in.score), nil
	}
	query, err := out.readQuery(ctx, in.path)
	if err == nil && midiPath != "" {
		write := query.WriteMIDI
		if query.Kind() == corpus.KindMIDI {
			write = query.Score().WriteMelody
		}
		err = saveFile(midiPath, []string{in.path}, write)
	}
	if err != nil {
		return nil, wire.Score{}, err
	}
	return query.Score(), wire.Inspection(query), nil
}

// namesShown fills about one line of a terminal.
const namesShown = 20

func printInspection(out *console, score *corpus.Score, described wire.Score, all bool) {
	kind := described.Kind
	out.printf("%s (%s, %s)\n", plain(score.Title), plain(score.Path), kindInWords(kind, score.Path))
	for _, warning := range score.Warnings {
		out.note("warning: %s: %s", score.Path, warning)
	}
	if described.Bars != nil {
		out.printf("%s, %s in %s, %g quarter notes a minute\n", described.Key, count(len(described.Bars), "bar"), described.Metre, described.Tempo)
	}
	if described.Notation != "" {
		out.printf("read as %s\n", described.Notation)
	}
	for _, doubt := range described.Doubts {
		out.note("%s", doubt)
	}
	chords := wire.HeardChords(kind, score)
	for i, line := range score.Lines {
		mark := ""
		if line.Melody && len(score.Lines) > 1 {
			mark = "  <- the melody"
		}
		out.printf("line %d  %s: %s%s\n", i, plain(line.Name), extentOf(line.Notes), mark)
		if names := spelledNames(line.Notes, score.Notes); kind != corpus.KindMIDI || all || len(names) <= namesShown {
			printRows(out, names, namesShown)
		} else {
			printRows(out, append(names[:namesShown], "..."), namesShown+1)
		}
		if kind != corpus.KindMIDI && chords == nil {
			out.printf("%scontour %s\n", indent, pitch.ContourOf(line.Notes))
		}
	}
	if chords != nil {
		out.printf("all notes: %s\n", extentOf(chords))
		printRows(out, chordNames(chords), namesShown/2)
	}
}

// kindInWords names a score's format, although in JSON the kind of every score is "midi".
func kindInWords(kind corpus.Kind, path string) string {
	switch format := formats.ByName(discover.FileOf(path)); {
	case kind != corpus.KindMIDI, format == formats.MIDI:
		return string(kind)
	case format == nil:
		return "score"
	default:
		return format.Name
	}
}

func extentOf(notes []midi.Note) string {
	return fmt.Sprintf("%s, %s to %s", count(len(notes), "note"), clock(notes[0].Start), clock(notes[len(notes)-1].End))
}

func printRows(out *console, names []string, inRow int) {
	for row := range slices.Chunk(names, inRow) {
		out.printf("%s%s\n", indent, strings.Join(row, " "))
	}
}

func spelledNames(notes, around []midi.Note) []string {
	names := make([]string, len(notes))
	for i, spelling := range pitch.Spell(notes, around) {
		names[i] = spelling.String()
	}
	return names
}

// chordNames joins the notes that are struck together, as in C3+E4+G4.
func chordNames(notes []midi.Note) (names []string) {
	const together = 0.05
	spelled := spelledNames(notes, nil)
	for first := 0; first < len(notes); {
		var chord []int
		for i := first; i < len(notes) && notes[i].Start <= notes[first].Start+together; i++ {
			chord = append(chord, i)
		}
		slices.SortFunc(chord, func(a, b int) int { return cmp.Compare(notes[a].Pitch, notes[b].Pitch) })
		name := spelled[chord[0]]
		for _, i := range chord[1:] {
			name += "+" + spelled[i]
		}
		names, first = append(names, name), first+len(chord)
	}
	return names
}
