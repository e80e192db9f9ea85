package main

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"melodyfind/corpus"
	"melodyfind/internal/evaluate"
	"melodyfind/internal/motif"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// themes are the steps of those that a dictionary gives for a piece, in semitones within the octave.
type themes [][]uint8

// comparedSteps is the most of a theme that a motif has to have.
const comparedSteps = 6

// readThemes reads a list of typed themes, whose scores are in a folder.
func readThemes(list, folder string) (pieces []piece, err error) {
	file, err := os.Open(list)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	cases, err := evaluate.ReadList(file, filepath.Dir(list))
	known := map[string]themes{}
	for _, c := range cases {
		text, readErr := os.ReadFile(c.Query)
		theme, parseErr := pitch.ParseNotes(string(text))
		known[slices.Min(c.Right)], err = append(known[slices.Min(c.Right)], stepsOf(theme.Notes)), errors.Join(err, readErr, parseErr)
	}
	for _, name := range slices.Sorted(maps.Keys(known)) {
		score, err := corpus.ReadScore(filepath.Join(folder, name))
		if err != nil {
			return nil, err
		}
		pieces = append(pieces, newPiece("themes", motif.Theme, 1, score, known[name]))
	}
	return pieces, err
}

func stepsOf(notes []midi.Note) (steps []uint8) {
	for i := 1; i < min(len(notes), comparedSteps+2); i++ {
		steps = append(steps, (12+notes[i].Pitch%12-notes[i-1].Pitch%12)%12)
	}
	return steps
}

// worths is above 0 if a motif opens with a theme, from its first or second note, for three steps at least.
func (t themes) worths(occurrences [][]midi.Note) []float64 {
	steps, worths := stepsOf(occurrences[0]), make([]float64, len(t))
	for early, share := range []float64{1, 0.2} {
		for i, theme := range t {
			if compared := min(len(steps)-early, comparedSteps, len(theme)); compared >= 3 && slices.Equal(theme[:compared], steps[early:][:compared]) {
				worths[i] = max(worths[i], share*float64(compared)/comparedSteps)
			}
		}
	}
	return worths
}
