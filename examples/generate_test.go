// The sample files in this folder are made from the built-in tunes. Run go generate to write them anew.
package examples

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/samples"
	"melodyfind/internal/testkit/synth"
	"melodyfind/midi"
)

//go:generate go test -run TestEveryExampleIsShipped -update

var update = flag.Bool("update", false, "write the example files")

const (
	hummedSample   = "greensleeves.mid"
	sequenceSample = "ding-dong-merrily-on-high.mid"

	humNotes     = 19   // the first phrase
	humSlowdown  = 1.15 // times as long as the melody
	humTranspose = -7   // semitones
	humLeadIn    = 0.3  // seconds
	humRate      = 8000
)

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

func TestEveryExampleIsShipped(t *testing.T) {
	files, err := exampleFiles()
	require.NoError(t, err)
	require.Len(t, files, 3)
	for _, file := range files {
		if *update {
			require.NoError(t, os.WriteFile(file.name, file.data, 0o644))
		}
		assert.FileExists(t, file.name, "run go generate ./examples")
	}
}

func TestShippedScoresAreTheSamples(t *testing.T) {
	all, err := samples.All()
	require.NoError(t, err)
	for _, sample := range all {
		if sample.Name != hummedSample && sample.Name != sequenceSample {
			continue
		}
		data, err := os.ReadFile(sample.Name)
		require.NoError(t, err)
		score, err := midi.Read(data)
		require.NoError(t, err)
		assert.Equal(t, sample.Score.Title, score.Title)
		want, got := sample.Score.Parts[0].Notes, score.Parts[0].Notes
		require.Len(t, got, len(want))
		for i, note := range want {
			assert.Equal(t, note.Pitch, got[i].Pitch)
			assert.InDelta(t, note.Start, got[i].Start, 0.002)
			wantBar, _ := sample.Score.Bars.At(note.Start)
			gotBar, _ := score.Bars.At(got[i].Start)
			assert.Equal(t, wantBar, gotBar)
		}
	}
}
