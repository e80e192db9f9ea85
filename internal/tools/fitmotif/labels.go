package main

import (
	"cmp"
	"context"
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
	"melodyfind/internal/evaluate"
	"melodyfind/internal/ingest"
	"melodyfind/internal/ingest/discover"
	"melodyfind/internal/melody"
	"melodyfind/internal/motif"
	"melodyfind/midi"
	"melodyfind/pitch"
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

func harmonic(a, b float64) float64 { return 2 * a * b / cmp.Or(a+b, 1) }

// themes are the steps of those that a dictionary gives for a piece, in semitones within the octave.
type themes [][]uint8

// comparedSteps is the most of a theme that a motif has to have.
const comparedSteps = 6

// readThemes reads a list of typed themes, whose scores are in a folder.
func readThemes(list, folder string) (pieces []piece, err error) {
	cases, err := evaluate.ReadFile(list)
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

// title is the notes of each place where a song has the words of its title.
type title struct {
	first  string // syllable, by which versions of a song are held out together
	places [][]midi.Note
}

// readSongs makes a set of the files under a folder that have their title three times or more. It hides their lyrics.
func readSongs(folder string) (pieces []piece) {
	discover.Each(context.Background(), folder, func(file discover.File) {
		data, _ := file.Read() // a collection has files that are no scores
		if score, err := midi.ReadNamed(file.Path, data); err == nil {
			if t := titleOf(score); len(t.places) >= 3 {
				score.Lyrics = nil
				pieces = append(pieces, newPiece("songs", motif.Title, 1, (*corpus.Score)(ingest.NewScore(file.Path, score)), t))
			}
		}
	})
	return pieces
}

// titleOf takes the notes from the part that fits the lyrics best. It has none if no part plays the singer's line.
func titleOf(score *midi.Score) (t title) {
	const leastFit, early, fewestNotes = 0.5, 0.08, 2
	places := motif.TitlePlaces(score.Title, score.Lyrics)
	if len(places) == 0 {
		return t
	}
	var singer []midi.Note
	reading, best := melody.Prepare(score), float32(leastFit)
	for p, part := range score.Parts {
		if fit := reading.LyricsFit(p); fit > best {
			singer, best = pitch.TopLine(part.Notes), fit
		}
	}
	for _, place := range places {
		outside := func(n midi.Note) bool {
			return n.Start < score.Lyrics[place[0]].Start-early || n.Start > score.Lyrics[place[1]].Start+early
		}
		if notes := slices.DeleteFunc(slices.Clone(singer), outside); len(notes) >= fewestNotes {
			t.places = append(t.places, notes)
		}
	}
	t.first = strings.ToLower(strings.Trim(score.Lyrics[places[0][0]].Text, " ,\n"))
	return t
}

// worths is above 0 if an occurrence has four in five of the notes of some place, in any octave. It is highest for a
// motif that opens with the title wherever that is, and is not much longer.
func (t title) worths(occurrences [][]midi.Note) []float64 {
	const together, inMiddle = 0.05, 0.4
	same := func(a, b midi.Note) bool { return math.Abs(a.Start-b.Start) < together && a.Pitch%12 == b.Pitch%12 }
	worth := 0.0
	for _, place := range t.places {
		best := 0.0
		for _, notes := range occurrences {
			held := 0
			for _, n := range place {
				if slices.ContainsFunc(notes, func(other midi.Note) bool { return same(n, other) }) {
					held++
				}
			}
			if share := math.Sqrt(float64(held) / float64(len(notes))); 5*held >= 4*len(place) && same(place[0], notes[0]) {
				best = max(best, share)
			} else if 5*held >= 4*len(place) {
				best = max(best, inMiddle*share)
			}
		}
		worth += best / float64(len(t.places))
	}
	return []float64{worth}
}
