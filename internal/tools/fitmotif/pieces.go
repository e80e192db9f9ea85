package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sort"
	"strings"

	"melodyfind/corpus"
	"melodyfind/internal/motif"
)

// set is a folder of scores. Beside each lies a JSON file with its "onsets" in seconds and its "patterns":
// for each name, the onsets of each occurrence.
type set struct {
	folder           string
	judged, sections int      // how many patterns count, and how many of those may be sections
	weight           float64  // of a pattern in the fit, so that the sonatas do not drown the other styles
	heldOut          []string // from the fit
}

var sets = []set{
	{"sonatas", 10, 0, 1, []string{"03", "09", "15", "21", "27", "31"}},
	{"fugues", 3, 0, 3, []string{"bwv854", "bwv860", "bwv865"}},
	{"motifs", 10, 4, 3, nil},
}

// piece is a score with the patterns that an analyst has marked.
type piece struct {
	set
	name     string
	held     bool
	score    motif.Score
	onsets   []float64
	patterns []pattern
}

// pattern is the occurrences of a motif. Each is a range of the onsets of its piece, without its end.
type pattern [][2]int

func readPieces(data string) (pieces []piece, err error) {
	for _, s := range sets {
		paths, _ := filepath.Glob(filepath.Join(data, s.folder, "*.mid"))
		if len(paths) == 0 {
			return nil, fmt.Errorf("%s: no scores", filepath.Join(data, s.folder))
		}
		for _, path := range paths {
			p, err := readPiece(s, path)
			if err != nil {
				return nil, err
			}
			pieces = append(pieces, p)
		}
	}
	return pieces, nil
}

func readPiece(s set, path string) (piece, error) {
	score, err := corpus.ReadScore(path)
	if err != nil {
		return piece{}, err
	}
	stem := strings.TrimSuffix(path, ".mid")
	text, err := os.ReadFile(stem + ".json")
	if err != nil {
		return piece{}, err
	}
	var labels struct {
		Onsets   []float64
		Patterns map[string][][]float64
	}
	if err := json.Unmarshal(text, &labels); err != nil {
		return piece{}, fmt.Errorf("%s.json: %w", stem, err)
	}
	p := piece{
		set: s, name: filepath.Base(stem), held: slices.Contains(s.heldOut, filepath.Base(stem)), onsets: labels.Onsets,
		score: motif.Score{Lines: score.Lines, Parts: score.Parts, Bars: score.Bars},
	}
	for _, name := range slices.Sorted(maps.Keys(labels.Patterns)) {
		var marked pattern
		for _, onsets := range labels.Patterns[name] {
			if len(onsets) > 0 {
				marked = append(marked, p.onsetsIn(onsets[0], onsets[len(onsets)-1]+2*slack))
			}
		}
		p.patterns = append(p.patterns, marked)
	}
	return p, nil
}

const slack = 0.01 // seconds

func (p piece) onsetsIn(start, end float64) [2]int {
	return [2]int{sort.SearchFloat64s(p.onsets, start-slack), sort.SearchFloat64s(p.onsets, end-slack)}
}
