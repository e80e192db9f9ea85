// Package tracker follows the pitch of one voice, whistle or instrument through a recording.
//
// Each frame's spectrum is cleared of the recording's steady noise and turned into an autocorrelation, whose
// peaks are the frame's candidate pitches. The cheapest path through the candidates, and through silence, is the track.
package tracker

import (
	"melodyfind/internal/hear/audio"
	"melodyfind/internal/hear/dsp"
	"melodyfind/pitch"
)

const (
	rate = dsp.Rate
	hop  = 128 // samples between frames
	step = float64(hop) / rate
)

// Track returns the pitch and level of the clip every 16 ms, frame i being centred on i steps from the start.
// It hears pitches from 55 Hz to 3,600 Hz. Silence and noise have pitch 0.
func Track(clip audio.Clip) pitch.Track { return Follow(clip).Track }

// Voice is a track, and how well it accounts for the recording.
type Voice struct {
	pitch.Track
	// Purity is how exactly each frame repeats itself at its pitch: 1 for one clean note, less for a breathy
	// one or several at once, and 0 where there is no pitch.
	Purity []float32
}

// Follow is Track for a recording that may not be of one voice.
func Follow(clip audio.Clip) Voice {
	voice := Voice{Track: pitch.Track{Step: step}}
	if clip.Rate <= 0 || len(clip.Samples) == 0 {
		return voice
	}
	sound := newSignal(clip.At(dsp.Rate).Samples)
	frames := analyse(sound)
	// The first path only shows where the singer's range lies.
	usual := usualPitches(bestPath(frames, nil))
	voice.Pitch = bestPath(frames, usual)
	dropStrays(voice.Pitch, usual)
	voice.Level, voice.Purity = levels(sound), make([]float32, len(frames))
	for i, f := range frames {
		for _, c := range f.candidates {
			if c.pitch == voice.Pitch[i] {
				voice.Purity[i] = c.strength
			}
		}
	}
	return voice
}
