package main

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/samples"
	"melodyfind/midi"
)

func TestEveryExampleIsShipped(t *testing.T) {
	files, err := exampleFiles()
	require.NoError(t, err)
	require.Len(t, files, 3)
	for _, file := range files {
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
