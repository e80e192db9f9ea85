// Renderset turns a list of queries into recordings, and writes a list of those for melodyfind eval or the programs that
// fit. A MIDI query is synthesized. A recorded one is mixed with one of the backings, if any are given; a take of fitlead
// has its own. Some share of them all then go through a loudspeaker, a room and a phone.
//
//	go run ./internal/tools/renderset --out FOLDER [--air SHARE] [--every N] LIST [BACKING...]
package main

import (
	"cmp"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"melodyfind/internal/evaluate"
	"melodyfind/internal/hear/audio"
	"melodyfind/internal/testkit/band"
	"melodyfind/internal/testkit/synth"
	"melodyfind/internal/tools/learn"
	"melodyfind/midi"
)

var (
	air   = pflag.Float64("air", 1, "the share of the queries that go through the air")
	every = pflag.Int("every", 1, "take only every so many queries")
	out   = pflag.String("out", "", "folder for the recordings and list.tsv")
)

func main() {
	pflag.Parse()
	if pflag.NArg() < 1 || *every < 1 || os.MkdirAll(*out, 0o777) != nil {
		log.Fatal("usage: renderset --out FOLDER [flags] LIST [BACKING...]")
	}
	cases, err := evaluate.ReadFile(pflag.Arg(0))
	learn.Check(err)
	var rows []byte
	for i := 0; i < len(cases); i += *every {
		name, random := fmt.Sprintf("%04d.wav", i), rand.New(rand.NewPCG(uint64(i), 0))
		clip, err := record(cases[i].Query, pflag.Args()[1:], random)
		if err != nil {
			log.Fatalf("%s: %v", cases[i].Query, err)
		}
		if random.Float64() < *air {
			clip = band.ThroughTheAir(clip, uint64(i))
		}
		learn.Check(os.WriteFile(filepath.Join(*out, name), synth.WAV(clip), 0o666))
		rows = fmt.Appendf(rows, "%s\t%s\n", name, strings.Join(cases[i].Right, "\t"))
	}
	learn.Check(os.WriteFile(filepath.Join(*out, "list.tsv"), rows, 0o666))
}

func record(path string, backings []string, random *rand.Rand) (clip audio.Clip, err error) {
	const seconds, softest, loudest = 12, -3, 8 // of a mix; and decibels of its backing over its lead
	if filepath.Ext(path) == ".mid" {
		data, readErr := os.ReadFile(path)
		score, err := midi.Read(data)
		if err != nil {
			return clip, cmp.Or(readErr, err)
		}
		return band.Render(band.DefaultFont, score)
	}
	if name, isTake := strings.CutSuffix(path, "-lead.wav"); isTake {
		backings = []string{name + "-backing.wav"}
	}
	if clip, err = band.Read(path); err != nil || len(backings) == 0 {
		return clip, err
	}
	clip.Samples = clip.Samples[:min(len(clip.Samples), seconds*band.Rate)]
	backing, err := band.Read(backings[random.IntN(len(backings))])
	return band.Mix(clip, backing, math.Pow(10, (softest+(loudest-softest)*random.Float64())/20)), err
}
