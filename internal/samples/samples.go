// Package samples holds well-known public-domain tunes, so that melodyfind can be tried without a collection.
package samples

import (
	_ "embed"
	"fmt"
	"strings"

	"melodyfind/midi"
	"melodyfind/pitch"
)

//go:embed tunes.txt
var tunebook string

const (
	typedTempo = 120 // quarter notes a minute in what pitch.ParseNotes returns
	velocity   = 90
)

// Tune is one sample, under the name that it would have as a file.
type Tune struct {
	Name  string
	Score *midi.Score
}

// Tunes returns new copies of all the samples, in order of name.
// Each has one part. A pickup fills the end of bar 1, as it would in a MIDI file.
func Tunes() ([]Tune, error) {
	entries, err := readTunebook(tunebook)
	if err != nil {
		return nil, err
	}
	tunes := make([]Tune, len(entries))
	for i, entry := range entries {
		score, err := entry.score()
		if err != nil {
			return nil, fmt.Errorf("sample tune %s: %w", entry.name, err)
		}
		tunes[i] = Tune{Name: entry.name + ".mid", Score: score}
	}
	return tunes, nil
}

// entry is a tune as the tunebook writes it.
type entry struct {
	name, title     string
	tempo           float64 // quarter notes a minute
	beats, beatUnit int     // the time signature
	pickup          float64 // quarter notes before the first bar line
	notes           string
}

func readTunebook(text string) ([]entry, error) {
	// Git may check the file out with CRLF on Windows.
	paragraphs := strings.Split(strings.ReplaceAll(text, "\r", ""), "\n\n")
	var entries []entry
	for _, paragraph := range paragraphs[1:] { // the first explains the file
		heading, notes, _ := strings.Cut(paragraph, "\n")
		e := entry{notes: notes}
		_, err := fmt.Sscanf(heading, "# %s %q tempo %g metre %d/%d pickup %g",
			&e.name, &e.title, &e.tempo, &e.beats, &e.beatUnit, &e.pickup)
		if err != nil {
			return nil, fmt.Errorf("sample heading %q: %w", heading, err)
		}
		entries = append(entries, e)
	}
	return entries, nil
}

func (e entry) quartersPerBar() float64 {
	return 4 * float64(e.beats) / float64(e.beatUnit)
}

func (e entry) score() (*midi.Score, error) {
	melody, err := pitch.ParseNotes(e.notes)
	if err != nil {
		return nil, err
	}
	quarter, stretch, leadIn := 60/e.tempo, typedTempo/e.tempo, 0.0
	if e.pickup > 0 {
		leadIn = (e.quartersPerBar() - e.pickup) * quarter
	}
	for i := range melody.Notes {
		note := &melody.Notes[i]
		note.Start, note.End = leadIn+note.Start*stretch, leadIn+note.End*stretch
		note.Velocity = velocity
	}
	return &midi.Score{
		Title:  e.title,
		Parts:  []midi.Part{{Name: "Melody", Notes: melody.Notes}},
		Bars:   midi.Bars{{Length: e.quartersPerBar() * quarter, Number: 1, Beats: e.beats}},
		Metres: []midi.Metre{{Beats: e.beats, Unit: e.beatUnit}},
	}, nil
}
