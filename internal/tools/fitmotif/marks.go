package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"sort"
	"strings"

	"melodyfind/corpus"
	"melodyfind/internal/motif"
	"melodyfind/midi"
)

// marks are the patterns that an analyst has marked in a piece.
type marks struct {
	onsets   []float64
	patterns []pattern
}

// pattern is the occurrences of a motif. Each is a range of the onsets of its piece, without its end.
type pattern [][2]int

const slack = 0.01 // seconds

// readMarked reads a folder of scores. Beside each lies a JSON file with its "onsets" in seconds and its "patterns":
// for each name, the onsets of each occurrence.
func readMarked(folder string, weight float64) (pieces []piece, err error) {
	paths, _ := filepath.Glob(filepath.Join(folder, "*.mid"))
	for _, path := range paths {
		var file struct {
			Onsets   []float64
			Patterns map[string][][]float64
		}
		score, scoreErr := corpus.ReadScore(path)
		text, err := os.ReadFile(strings.TrimSuffix(path, ".mid") + ".json")
		if err = errors.Join(scoreErr, err, json.Unmarshal(text, &file)); err != nil {
			return nil, fmt.Errorf("%s and its patterns: %w", path, err)
		}
		m := marks{onsets: file.Onsets}
		for _, name := range slices.Sorted(maps.Keys(file.Patterns)) {
			var marked pattern
			for _, onsets := range slices.DeleteFunc(file.Patterns[name], func(onsets []float64) bool { return len(onsets) == 0 }) {
				marked = append(marked, m.onsetsIn(onsets[0], onsets[len(onsets)-1]+2*slack))
			}
			m.patterns = append(m.patterns, marked)
		}
		pieces = append(pieces, newPiece(filepath.Base(folder), motif.Marked, weight, score, m))
	}
	return pieces, nil
}

func (m marks) onsetsIn(start, end float64) [2]int {
	return [2]int{sort.SearchFloat64s(m.onsets, start-slack), sort.SearchFloat64s(m.onsets, end-slack)}
}

func (m marks) patternOf(occurrences [][]midi.Note) (found pattern) {
	for _, notes := range occurrences {
		found = append(found, m.onsetsIn(notes[0].Start, notes[len(notes)-1].End))
	}
	return found
}

func (m marks) worths(occurrences [][]midi.Note) (worths []float64) {
	found := m.patternOf(occurrences)
	for _, marked := range m.patterns {
		established, complete := compare(marked, found)
		worths = append(worths, math.Pow(established*complete, 4))
	}
	return worths
}

// compare returns the share of onsets that the closest occurrences of two patterns have in common, and the F1 of
// their occurrences, where two are the same if they share 60% of their onsets.
func compare(marked, found pattern) (established, complete float64) {
	metFound, metMarked := make([]bool, len(found)), 0.0
	for _, a := range marked {
		met := 0.0
		for i, b := range found {
			if shared := min(a[1], b[1]) - max(a[0], b[0]); shared > 0 {
				share := float64(shared) / float64(max(a[1]-a[0], b[1]-b[0]))
				if established = max(established, share); share >= 0.6 {
					metFound[i], met = true, 1
				}
			}
		}
		metMarked += met
	}
	right := len(slices.DeleteFunc(metFound, func(met bool) bool { return !met }))
	return established, harmonic(metMarked/float64(len(marked)), float64(right)/float64(len(found)))
}

func harmonic(a, b float64) float64 {
	if a+b == 0 {
		return 0
	}
	return 2 * a * b / (a + b)
}
