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
	hummedSample   = "greensleeves.mid"
	sequenceSample = "ding-dong-merrily-on-high.mid"

	humNotes     = 19   // the first phrase
	humSlowdown  = 1.15 // times as long as the melody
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
	all, err := samples.All()
	if err != nil {
		return nil, err
	}
	var files []exampleFile
	for _, sample := range all {
		if sample.Name == hummedSample {
			files = append(files, exampleFile{"hum.wav", humOpening(sample.Score.Parts[0].Notes)})
		}
		if sample.Name == hummedSample || sample.Name == sequenceSample {
			var data bytes.Buffer
			if err := midi.Write(&data, sample.Score); err != nil {
				return nil, fmt.Errorf("%s: %w", sample.Name, err)
			}
			files = append(files, exampleFile{sample.Name, data.Bytes()})
		}
	}
	return files, nil
}

func humOpening(melody []midi.Note) []byte {
	notes := slices.Clone(melody[:humNotes])
	for i := range notes {
		notes[i].Start = humLeadIn + (melody[i].Start-melody[0].Start)*humSlowdown
		notes[i].End = humLeadIn + (melody[i].End-melody[0].Start)*humSlowdown
	}
	return synth.WAV(synth.Hum(notes, synth.Voice{Rate: humRate, Transpose: humTranspose}))
}
