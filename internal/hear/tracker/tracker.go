// Package tracker follows the pitch of one voice, whistle or instrument through a recording.
//
// Each frame's spectrum is cleared of the recording's steady noise and turned into an autocorrelation, whose
// peaks are the frame's candidate pitches. The cheapest path through the candidates, and through silence, is the track.
package tracker

import (
	"melodyfind/internal/hear/audio"
	"melodyfind/pitch"
)

const (
	rate = 8000 // samples a second at which everything is analysed
	hop  = 128  // samples between frames
	step = float64(hop) / rate
)

// Track returns the pitch and level of the clip every 16 ms, frame i being centred on i steps from the start.
// It hears pitches from 55 Hz to 3,600 Hz. Silence and noise have pitch 0.
func Track(clip audio.Clip) pitch.Track {
	track := pitch.Track{Step: step}
	if clip.Rate <= 0 || len(clip.Samples) == 0 {
		return track
	}
	sound := newSignal(resample(clip.Samples, clip.Rate))
	frames := analyse(sound)
	// The first path only shows where the singer's range lies.
	usual := usualPitches(bestPath(frames, nil))
	track.Pitch = bestPath(frames, usual)
	dropStrays(track.Pitch, usual)
	track.Level = levels(sound)
	return track
}
