package main

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/wire"
	"melodyfind/midi"
)

const motifCarol = "../../examples/ding-dong-merrily-on-high.mid"

// motifFile saves a score in even notes, with a part for each list of pitches.
func motifFile(t *testing.T, parts ...[]uint8) string {
	t.Helper()
	var score midi.Score
	for _, pitches := range parts {
		part := midi.Part{Name: "Flute"}
		for i, key := range pitches {
			part.Notes = append(part.Notes, midi.Note{Start: float64(i) / 4, End: float64(i+1) / 4, Pitch: key})
		}
		score.Parts = append(score.Parts, part)
	}
	var content bytes.Buffer
	require.NoError(t, midi.Write(&content, &score))
	path := filepath.Join(t.TempDir(), "tune.mid")
	require.NoError(t, os.WriteFile(path, content.Bytes(), 0o666))
	return path
}

func TestMotifsText(t *testing.T) {
	o := melodyfind(t, "motifs", motifCarol, "--top", "2")
	assert.Equal(t, outcome{status: found, stdout: "Ding Dong Merrily on High (" + motifCarol + `)
Form: A A B B
    Bars: A 1-4, A 5-8, B 9-16, B 17-24
 1. 7 notes, 2 times  ▆▆█▆▅▃▁  G4 G4 A4 G4 F#4 E4 D4
    Melody: bar 1 (0:00.0), bar 5 (0:08.0) exact
 2. 6 notes, 10 times  ▂▁▂▄▁▂  C5 B4 C5 D5 B4 C5
    Melody: bar 9 (0:16.8) [square: 5 times running, each a step lower],
      bar 17 (0:32.8) exact [square: 5 times running, each a step lower]
Transpositions are in semitones. A square has the same shape just before or after it.
`}, o)
}

func TestMotifsGoesOnAfterABadFile(t *testing.T) {
	o := melodyfind(t, "motifs", "--json", "missing.mid", motifCarol)
	assert.Equal(t, failed, o.status)
	results := jsonLines[struct {
		wire.Motifs
		Error string
	}](t, o)
	require.Len(t, results, 2)
	assert.Contains(t, results[0].Error, "missing.mid")
	assert.Equal(t, motifCarol, results[1].Path)
	assert.Len(t, results[1].Sections, 2)
	assert.Len(t, results[1].Motifs.Motifs[1].Occurrences, 10)
}

func TestMotifsWhenNothingRepeats(t *testing.T) {
	path := motifFile(t, []uint8{60, 67, 64, 62, 72})
	for want, flags := range map[string][]string{
		"Nothing of 4 notes or more repeats.": nil,
		`"motifs":[]`:                         {"--json"},
		"No op-squares":                       {"--squares"},
		`"squares":[]`:                        {"--squares", "--json"},
	} {
		o := melodyfind(t, append([]string{"motifs", path}, flags...)...)
		assert.Equal(t, foundNothing, o.status)
		assert.Contains(t, o.stdout, want)
	}
}

func TestMotifsSavesAPictureAndAMotif(t *testing.T) {
	for notes, flags := range map[int][]string{6: {"--motif", "2"}, 40: {"--squares"}} {
		picture, tune := filepath.Join(t.TempDir(), "roll.svg"), filepath.Join(t.TempDir(), "motif.mid")
		o := melodyfind(t, append([]string{"motifs", motifCarol, "--svg", picture, "--midi", tune}, flags...)...)
		require.Equal(t, found, o.status, o.stderr)
		saved, err := corpus.ReadScore(tune)
		require.NoError(t, err)
		assert.Len(t, saved.Lines[0].Notes, notes)
		svg, err := os.ReadFile(picture)
		require.NoError(t, err)
		assert.Contains(t, string(svg), " times from bar 9: C5 B4 C5 D5 B4 C5")
	}
}

func TestMotifsRefusesBadFlags(t *testing.T) {
	file := filepath.Join(t.TempDir(), "out")
	for want, flags := range map[string][]string{
		"--min-notes must":    {"--min-notes", "0"},
		"--top must":          {"--top", "-1"},
		"--motif must":        {"--midi", file, "--motif", "0"},
		"add --midi":          {"--motif", "2"},
		"the list ends at 2":  {"--midi", file, "--motif", "3", "--top", "2"},
		"one score at a time": {"--svg", file, motifCarol},
		"different files":     {"--svg", file, "--midi", file},
		"leave out --top 0":   {"--svg", file, "--squares", "--top", "0"},
	} {
		o := melodyfind(t, append([]string{"motifs", motifCarol}, flags...)...)
		assert.Equal(t, failed, o.status, want)
		assert.Contains(t, o.stderr, want)
		assert.Equal(t, 1, strings.Count(o.stderr, "\n"), want)
		assert.NoFileExists(t, file)
	}
}
