// Renderset synthesizes recordings from a list of played MIDI queries, with fluidsynth, and writes a list of them
// for melodyfind eval or fitmixed. Each is played with uneven touch, perhaps with pedal and out of tune, and is
// recorded in a room of its own.
//
//	go run ./internal/tools/renderset --out piano DATA/asap/played.tsv
//	go run ./internal/tools/renderset --out groups --programs 40,73,21,24 --strum DATA/pop909/played.tsv
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"melodyfind/internal/evaluate"
	"melodyfind/internal/testkit/band"
	"melodyfind/internal/testkit/synth"
)

func main() {
	var s studio
	pflag.StringVar(&s.font, "font", band.DefaultFont, "General MIDI sound font")
	pflag.UintSliceVar(&s.programs, "programs", []uint{0}, "General MIDI programs, from 0, that take turns")
	pflag.BoolVar(&s.strum, "strum", false, "add a guitar that strums chords")
	every := pflag.Int("every", 1, "render only every so many queries")
	out := pflag.String("out", "", "folder for the recordings and list.tsv")
	pflag.Parse()
	if pflag.NArg() != 1 || *out == "" || *every < 1 {
		log.Fatal("usage: renderset --out FOLDER [flags] LIST")
	}
	if err := run(s, pflag.Arg(0), *every, *out); err != nil {
		log.Fatal(err)
	}
}

func run(s studio, list string, every int, out string) error {
	cases, err := readCases(list, every)
	if err != nil {
		return err
	}
	clips, err := s.record(context.Background(), cases)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(out, 0o777); err != nil {
		return err
	}
	var rows strings.Builder
	for i, clip := range clips {
		name := fmt.Sprintf("%04d.wav", i)
		if err := os.WriteFile(filepath.Join(out, name), synth.WAV(clip), 0o666); err != nil {
			return err
		}
		fmt.Fprintf(&rows, "%s\t%s\n", name, strings.Join(cases[i].Right, "\t"))
	}
	return os.WriteFile(filepath.Join(out, "list.tsv"), []byte(rows.String()), 0o666)
}

func readCases(list string, every int) (cases []evaluate.Case, err error) {
	file, err := os.Open(list)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	all, err := evaluate.ReadList(file, filepath.Dir(list))
	for i := 0; i < len(all); i += every {
		cases = append(cases, all[i])
	}
	return cases, err
}
