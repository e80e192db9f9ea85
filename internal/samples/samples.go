// Package samples holds well-known public-domain melodies, so that melodyfind can be tried without a collection.
package samples

import (
	_ "embed"
	"fmt"
	"strings"

	"melodyfind/midi"
	"melodyfind/pitch"
)

//go:embed samples.txt
var book string

const (
	typedTempo = 120 // quarter notes a minute in what pitch.ParseNotes returns
	velocity   = 90
)

// Sample is a score, under the name that it would have as a file.
type Sample struct {
	Name  string
	Score *midi.Score
}

// All returns new copies of the samples, in order of name.
// Each has one part. A pickup fills the end of bar 1, as it would in a MIDI file.
func All() (all []Sample, err error) {
	// Git may check the file out with CRLF on Windows. The first paragraph explains the file.
	for _, paragraph := range strings.Split(strings.ReplaceAll(book, "\r", ""), "\n\n")[1:] {
		var name, title string
		var tempo, pickup float64
		var metre midi.Metre
		if _, err := fmt.Sscanf(paragraph, "# %s %q tempo %g metre %d/%d pickup %g", &name, &title, &tempo, &metre.Beats, &metre.Unit, &pickup); err != nil {
			return nil, fmt.Errorf("the heading of sample %d: %w", len(all)+1, err)
		}
		melody, err := pitch.ParseNotes(paragraph)
		if err != nil {
			return nil, fmt.Errorf("sample %s: %w", name, err)
		}
		bar, quarter, stretch, leadIn := 4*float64(metre.Beats)/float64(metre.Unit), 60/tempo, typedTempo/tempo, 0.0
		if pickup > 0 {
			leadIn = (bar - pickup) * quarter
		}
		for i, note := range melody.Notes {
			melody.Notes[i] = midi.Note{Start: leadIn + note.Start*stretch, End: leadIn + note.End*stretch, Pitch: note.Pitch, Velocity: velocity}
		}
		all = append(all, Sample{name + ".mid", &midi.Score{
			Title:  title,
			Parts:  []midi.Part{{Name: "Melody", Notes: melody.Notes}},
			Bars:   midi.Bars{{Length: bar * quarter, Number: 1, Beats: metre.Beats}},
			Metres: []midi.Metre{metre},
		}})
	}
	return all, nil
}
