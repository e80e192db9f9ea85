// Package chords hears several notes at once: a piano, a guitar, double stops, or a group of players.
// Its stages, in order:
//
//  1. partials: the peaks of each frame's spectrum, and the tuning that they share (partials.go).
//  2. bands: the partials by semitone, less steady noise, evened out for the microphone and the loudness (partials.go).
//  3. keys: the bands are explained as a sum of harmonic series, one for each key (notes.go).
//  4. notes: a key that rises and stays is a note (notes.go).
//  5. lines: the notes, or the keys themselves, are strung into melodies and basses, or tidied into parts to be shown (parts.go).
package chords

import (
	"slices"

	"melodyfind/internal/hear/audio"
	"melodyfind/internal/hear/dsp"
	"melodyfind/internal/support/num"
	"melodyfind/midi"
)

const (
	hop = 160 // samples between frames
	// Step is the seconds between frames. Frame i is centred on i steps from the start.
	Step = float64(hop) / dsp.Rate

	// LowestKey is the MIDI pitch of the first of the Keys that can be heard: A1, up to G sharp 7.
	LowestKey, Keys = 33, 72
)

// Frame is a strength for each key at one moment. The loudest notes of a passage have about 1.
type Frame [Keys]float32

type Sound struct {
	Held   []Frame     // how strongly each key sounds
	Struck []Frame     // by how much it is rising
	Notes  []midi.Note // by start; Velocity says how clearly each was heard
	Tuning float64     // semitones from the nearest keys at A 440, from -0.5 to 0.5
	InTune []float32   // how well each frame keeps to that tuning: 1 at best, and about 0 by chance
}

func Hear(clip audio.Clip) *Sound {
	partials := findPartials(clip.At(dsp.Rate).Samples)
	sound := &Sound{}
	sound.Tuning, sound.InTune = tuningOf(partials)
	sound.Held, sound.Struck = keysOf(bandsOf(partials, sound.Tuning))
	sound.Notes = sound.findNotes()
	return sound
}

func (s *Sound) Seconds() float64 { return float64(len(s.Held)) * Step }

// Cut returns what was heard between two times, with times counted from the first. It shares the frames.
func (s *Sound) Cut(from, to float64) *Sound {
	first, end := min(frameAt(from), len(s.Held)), min(frameAt(to), len(s.Held))
	cut := &Sound{Held: s.Held[first:end], Struck: s.Struck[first:end], InTune: s.InTune[first:end], Tuning: s.Tuning}
	for _, note := range s.Notes {
		if start := frameAt(note.Start); start >= first && start < end {
			note.Start, note.End = float64(start-first)*Step, float64(min(frameAt(note.End), end)-first)*Step
			cut.Notes = append(cut.Notes, note)
		}
	}
	return cut
}

func frameAt(seconds float64) int { return int(seconds/Step + 0.5) }

// Temperament returns the mean of InTune, each frame counting by how much sounds in it.
func (s *Sound) Temperament() float32 { return s.temperament(0, len(s.Held)) }

func (s *Sound) temperament(from, to int) float32 {
	var mean num.Moments
	for i := from; i < to; i++ {
		mean.Add(slices.Max(s.Held[i][:]), s.InTune[i])
	}
	return mean.MeanOr(0)
}
