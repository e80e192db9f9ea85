// Fitlead writes the takes on which fit.py fits the network of package lead. A take is NAME-lead.wav, NAME-backing.wav,
// and in NAME.pv the lead's pitch every 16 ms. A recorded voice, NAME-voice.* beside NAME-backing.*, gets its pitch from
// the tracker. A MIDI file is arranged anew and synthesized, if it has a passage whose melody is sure.
// What it prints is a list for renderset.
//
//	go run ./internal/tools/fitlead --out takes DATA/mixes/stems/*-voice.opus DATA/pop909/songs/*.mid
package main

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"melodyfind/internal/hear/audio"
	"melodyfind/internal/hear/dsp"
	"melodyfind/internal/hear/tracker"
	"melodyfind/internal/testkit/band"
	"melodyfind/internal/testkit/synth"
	"melodyfind/midi"
)

const pitchStep = 0.016 // seconds, as the tracker's

type take struct {
	name          string
	lead, backing audio.Clip
	pitch         []float32
}

func main() {
	fonts := pflag.StringSlice("fonts", []string{band.DefaultFont}, "General MIDI sound fonts, that take turns")
	out := pflag.String("out", "", "folder for the takes")
	pflag.Parse()
	if err := os.MkdirAll(*out, 0o777); err != nil {
		log.Fatal("usage: fitlead --out FOLDER [--fonts FILES] FILE...")
	}
	for i, path := range pflag.Args() {
		var t take
		var err error
		if strings.Contains(filepath.Base(path), "-voice.") {
			t, err = recorded(path)
		} else {
			t, err = synthesized(path, (*fonts)[i%len(*fonts)])
		}
		if err != nil {
			log.Printf("%s is passed over: %v", path, err)
		} else if err := t.save(*out); err != nil {
			log.Fatal(err)
		} else {
			fmt.Printf("%s-lead.wav\t%s\n", t.name, filepath.Base(path))
		}
	}
}

func recorded(path string) (take, error) {
	voice, err := band.Read(context.Background(), path)
	backing, backingErr := band.Read(context.Background(), strings.Replace(path, "-voice.", "-backing.", 1))
	name, _, _ := strings.Cut(filepath.Base(path), "-voice.")
	return take{"voice-" + name, voice, backing, tracker.Track(voice).Pitch}, errors.Join(err, backingErr)
}

// synthesized renders the backing after the lead, since fluidsynth is slow to start.
func synthesized(path, font string) (take, error) {
	const backingStart = takeSeconds + 2 // once the lead has died away
	data, err := os.ReadFile(path)
	if err != nil {
		return take{}, err
	}
	score, err := midi.Read(data)
	if err != nil {
		return take{}, err
	}
	seed := crc32.ChecksumIEEE(data)
	a, ok := arrange(score, rand.New(rand.NewPCG(uint64(seed), 0)))
	if !ok {
		return take{}, errors.New("no passage has a sure melody")
	}
	for _, part := range a.backing {
		a.lead = append(a.lead, midi.Part{Program: part.Program, Notes: excerpt(part.Notes, -backingStart, 1, backingStart+takeSeconds)})
	}
	both, err := band.Render(context.Background(), font, &midi.Score{Parts: a.lead})
	samples := append(both.Samples, make([]float32, (backingStart+takeSeconds)*band.Rate)...)
	clipAt := func(start int) audio.Clip {
		return band.Room{}.Record(audio.Clip{Rate: band.Rate, Samples: samples[start*band.Rate:][:takeSeconds*band.Rate]})
	}
	t := take{fmt.Sprintf("%s-%08x", a.style, seed), clipAt(0), clipAt(backingStart), make([]float32, takeSeconds/pitchStep)}
	for _, note := range a.melody {
		for i := int(note.Start / pitchStep); i < int(note.End/pitchStep); i++ {
			t.pitch[i] = float32(note.Pitch)
		}
	}
	return t, err
}

func (t take) save(folder string) error {
	path := filepath.Join(folder, t.name)
	return errors.Join(
		os.WriteFile(path+"-lead.wav", synth.WAV(t.lead.At(dsp.Rate)), 0o666),
		os.WriteFile(path+"-backing.wav", synth.WAV(t.backing.At(dsp.Rate)), 0o666),
		os.WriteFile(path+".pv", []byte(strings.Trim(fmt.Sprintf("%.2f", t.pitch), "[]")), 0o666))
}
