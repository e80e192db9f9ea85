// Package testtunes makes up melodies, and MIDI files and pitch tracks of them, for tests.
package testtunes

import (
	"bytes"
	"cmp"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"melodyfind/midi"
	"melodyfind/pitch"
)

var majorScale = [...]int{0, 2, 4, 5, 7, 9, 11}

// Random returns a singable melody in C major, the same one for the same seed.
func Random(seed, length int) []midi.Note {
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	steps, lengths := [...]int{-4, -2, -2, -1, -1, -1, 0, 0, 1, 1, 1, 2, 2, 3}, [...]float64{0.25, 0.25, 0.25, 0.5, 0.5, 0.75}
	notes := make([]midi.Note, length)
	degree, time := 4, 0.0
	for i := range notes {
		step := steps[random.IntN(len(steps))]
		if degree+step < 0 || degree+step > 11 {
			step = -step
		}
		degree += step
		end := time + lengths[random.IntN(len(lengths))]
		notes[i] = midi.Note{Start: time, End: end, Pitch: uint8(60 + degree/7*12 + majorScale[degree%7])}
		time = end
	}
	return notes
}

func Map(notes []midi.Note, change func(pitch int) int) []midi.Note {
	changed := make([]midi.Note, len(notes))
	for i, note := range notes {
		note.Pitch = uint8(change(int(note.Pitch)))
		changed[i] = note
	}
	return changed
}

func Transposed(notes []midi.Note, semitones int) []midi.Note {
	return Map(notes, func(pitch int) int { return pitch + semitones })
}

// Retimed returns a melody that starts at a time and takes pace times as long.
func Retimed(notes []midi.Note, start, pace float64) []midi.Note {
	moved := make([]midi.Note, len(notes))
	for i, note := range notes {
		note.Start, note.End = start+(note.Start-notes[0].Start)*pace, start+(note.End-notes[0].Start)*pace
		moved[i] = note
	}
	return moved
}

// Accompanied returns a melody in one part with broken chords, which fall below it and between its notes.
func Accompanied(tune []midi.Note, seed int) []midi.Note {
	random, notes, root := rand.New(rand.NewPCG(uint64(seed), 1)), slices.Clone(tune), uint8(0)
	for i := 0; tune[0].Start+float64(i)*0.25 < tune[len(tune)-1].End; i++ {
		if i%8 == 0 {
			root = [...]uint8{36, 41, 43, 38}[random.IntN(4)]
		}
		start := tune[0].Start + float64(i)*0.25
		notes = append(notes, midi.Note{Start: start, End: start + 0.24, Pitch: root + [...]uint8{0, 7, 12, 7}[i%4]})
	}
	slices.SortStableFunc(notes, func(a, b midi.Note) int { return cmp.Compare(a.Start, b.Start) })
	return notes
}

func Pitches(notes []midi.Note) []uint8 {
	pitches := make([]uint8, len(notes))
	for i, note := range notes {
		pitches[i] = note.Pitch
	}
	return pitches
}

// Singer is the habits of a made-up singer. The zero value sings perfectly.
type Singer struct {
	Squeeze float64 // share by which intervals shrink
	Drift   float64 // semitones a second
	Error   float64 // standard deviation of each note's pitch
}

// Track returns the pitch track of a melody as the singer has it, with a short break after each note.
func (s Singer) Track(notes []midi.Note) pitch.Track {
	const step = 0.032
	random := rand.New(rand.NewPCG(uint64(len(notes)), uint64(notes[0].Pitch)))
	track := pitch.Track{Step: step, Pitch: make([]float32, int(notes[len(notes)-1].End/step)+2)}
	for _, note := range notes {
		sung := 60 + (float64(note.Pitch)-60)*(1-s.Squeeze) + s.Drift*note.Start + s.Error*random.NormFloat64()
		for frame := int(note.Start / step); frame < int(note.End/step)-1; frame++ {
			track.Pitch[frame] = float32(sung)
		}
	}
	return track
}

// File returns a MIDI file with a part for each melody.
func File(tb testing.TB, title string, parts ...[]midi.Note) []byte {
	tb.Helper()
	score := &midi.Score{Title: title}
	for _, notes := range parts {
		score.Parts = append(score.Parts, midi.Part{Name: "Flute", Notes: notes})
	}
	var file bytes.Buffer
	require.NoError(tb, midi.Write(&file, score))
	return file.Bytes()
}

// Save writes a file, and any folders that it needs, and returns its path.
func Save(tb testing.TB, folder, name string, content []byte) string {
	tb.Helper()
	path := filepath.Join(folder, name)
	require.NoError(tb, os.MkdirAll(filepath.Dir(path), 0o777))
	require.NoError(tb, os.WriteFile(path, content, 0o666))
	return path
}
