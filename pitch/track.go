package pitch

// Track is the pitch of one voice or instrument, sampled at even steps from time zero.
type Track struct {
	Step  float64   // seconds between frames
	Pitch []float32 // fractional MIDI note numbers; 0 where nothing pitched sounds
	Level []float32 // loudness of each frame, 1 at the loudest; nil if not known
}
