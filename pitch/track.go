package pitch

import (
	"fmt"
	"math"
)

// Track is the pitch of one voice or instrument, sampled at even steps from time zero.
type Track struct {
	Step  float64   // seconds between frames
	Pitch []float32 // fractional MIDI note numbers; 0 where nothing pitched sounds
	Level []float32 // loudness of each frame, 1 at the loudest; nil if not known
}

// The bounds of a track's Step, in seconds.
const minStep, maxStep = 1e-4, 60

// Check returns an error if the track's Step is not from 0.1 ms to a minute, or a pitch is no number.
// Such a track has no Tones or Notes.
func (t Track) Check() error {
	if !(t.Step >= minStep && t.Step <= maxStep) {
		return fmt.Errorf("a pitch track cannot have %g seconds between its frames", t.Step)
	}
	for frame, pitch := range t.Pitch {
		if math.IsNaN(float64(pitch)) || math.IsInf(float64(pitch), 0) {
			return fmt.Errorf("frame %d of the pitch track is %g, which is no pitch", frame, pitch)
		}
	}
	return nil
}
