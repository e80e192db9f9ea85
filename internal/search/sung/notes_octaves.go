package sung

import (
	"math"
	"slices"

	"melodyfind/internal/support/num"
)

// Pitch tracks from other programs, and now and then our own, hold frames that no one sang.

const (
	// farFromVoice is how many semitones from its median a melody hardly ever goes.
	farFromVoice = 15
	// A slip is at most slipFrames long, and at least slipLeap semitones from what comes before and after.
	slipFrames, slipLeap = 4, 9
)

// mendOctaves moves back the frames that a tracker put in the wrong octave.
func mendOctaves(pitches []float32) {
	var voiced []int
	var sorted []float32
	for frame, p := range pitches {
		if p > 0 {
			voiced, sorted = append(voiced, frame), append(sorted, p)
		}
	}
	slices.Sort(sorted)
	for _, frame := range voiced {
		if middle := sorted[len(sorted)/2]; num.Abs(pitches[frame]-middle) > farFromVoice {
			pitches[frame] = nearestOctave(pitches[frame], middle)
		}
	}
	for i := 1; i < len(voiced); i++ {
		before, slipped := pitches[voiced[i-1]], pitches[voiced[i]]
		if num.Abs(slipped-before) < slipLeap {
			continue
		}
		for end := i + 1; end < min(i+slipFrames+1, len(voiced)); end++ {
			if after := pitches[voiced[end]]; num.Abs(after-slipped) >= slipLeap && num.Abs(after-before) < slipLeap {
				for _, frame := range voiced[i:end] {
					pitches[frame] = nearestOctave(pitches[frame], (before+after)/2)
				}
				break
			}
		}
	}
}

func nearestOctave(pitch, to float32) float32 {
	return pitch + 12*float32(math.Round(float64(to-pitch)/12))
}
