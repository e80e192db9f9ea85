// Command examples writes the sample files in this folder. Run it with go generate.
package main

//go:generate go run .

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"slices"

	"melodyfind/internal/samples"
	"melodyfind/internal/testkit/synth"
	"melodyfind/midi"
)

const (
	hummedTune   = "greensleeves.mid"
	sequenceTune = "ding-dong-merrily-on-high.mid"

	humNotes     = 19   // the first phrase
	humSlowdown  = 1.15 // times as long as the tune
	humTranspose = -7   // semitones
	humLeadIn    = 0.3  // seconds
	humRate      = 8000
)

func main() {
	files, err := exampleFiles()
	if err != nil {
		log.Fatal(err)
	}
	for _, file := range files {
		if err := os.WriteFile(file.name, file.data, 0o644); err != nil {
			log.Fatal(err)
		}
	}
}

type exampleFile struct {
	name string
	data []byte
}

func exampleFiles() ([]exampleFile, error) {
	tunes, err := samples.Tunes()
	if err != nil {
		return nil, err
	}
	var files []exampleFile
	for _, tune := range tunes {
		if tune.Name == hummedTune {
			files = append(files, exampleFile{"hum.wav", humOpening(tune.Score.Parts[0].Notes)})
		}
		if tune.Name == hummedTune || tune.Name == sequenceTune {
			var data bytes.Buffer
			if err := midi.Write(&data, tune.Score); err != nil {
				return nil, fmt.Errorf("%s: %w", tune.Name, err)
			}
			files = append(files, exampleFile{tune.Name, data.Bytes()})
		}
	}
	return files, nil
}

func humOpening(tune []midi.Note) []byte {
	notes := slices.Clone(tune[:humNotes])
	for i := range notes {
		notes[i].Start = humLeadIn + (tune[i].Start-tune[0].Start)*humSlowdown
		notes[i].End = humLeadIn + (tune[i].End-tune[0].Start)*humSlowdown
	}
	return synth.WAV(synth.Hum(notes, synth.Voice{Rate: humRate, Transpose: humTranspose}))
}
