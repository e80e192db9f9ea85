// Package tracker follows the pitch of one voice, whistle or instrument through a recording.
//
// Each frame's spectrum is cleared of the recording's steady noise and turned into an autocorrelation, whose
// peaks are the frame's candidate pitches. The cheapest path through the candidates, and through silence, is the track.
package tracker

import (
	"slices"

	"melodyfind/internal/audio"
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
	track.Pitch = follow(frames)
	track.Level = levels(sound)
	return track
}

// quantile returns the value that the given share of values lie below. It reorders them.
func quantile(values []float32, share float64) float32 {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return values[int(share*float64(len(values)-1)+0.5)]
}
