package hear

import (
	"math"

	"melodyfind/pitch"
)

// Stretch is a part of a recording, in seconds.
type Stretch struct {
	From, To float64
}

// maxStretches bounds the searches of a long recording in which nothing is found.
const maxStretches = 3

func (s Stretch) frames(step float64, count int) (from, to int) {
	return min(int(math.Round(s.From/step)), count), min(int(math.Round(s.To/step)), count)
}

func (s Stretch) isNear(other Stretch) bool {
	const near = 1.5
	return math.Abs(s.From-other.From) < near && math.Abs(s.To-other.To) < near
}

// Of returns a track that is silent outside the stretch, so that its times stay those of the recording.
func (s Stretch) Of(track pitch.Track) pitch.Track {
	from, to := s.frames(track.Step, len(track.Pitch))
	if from == 0 && to == len(track.Pitch) {
		return track
	}
	cut := pitch.Track{Step: track.Step, Pitch: make([]float32, to), Level: track.Level[:min(to, len(track.Level))]}
	copy(cut.Pitch[from:], track.Pitch[from:to])
	return cut
}

// bestWindow returns the first start with the most worth.
func bestWindow(starts int, worthFrom func(start int) float64) (best int, most float64) {
	for start := range starts {
		if worth := worthFrom(start); worth > most {
			best, most = start, worth
		}
	}
	return best, most
}
