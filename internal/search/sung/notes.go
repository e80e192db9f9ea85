package sung

import (
	"math"
	"slices"

	"melodyfind/internal/hear"
	"melodyfind/internal/support/num"
	"melodyfind/pitch"
)

const (
	// frameStep is the seconds between the frames on which a hum is aligned.
	frameStep = 0.032
	maxFrames = int(hear.Listened / (frameStep * 1e9))
	maxPause  = int(hear.LongestPause / (frameStep * 1e9))
)

// hum is a pitch track made ready for matching: on even frames, from its first sound to its last,
// with long pauses shortened.
type hum struct {
	pitches  []float32 // 0 in a pause
	weights  []float32 // how far each pitch is trusted, 0 to 1
	attacks  []float32 // how much each frame looks like the start of a note, 0 to 1
	times    []float32 // of each frame in the track, in seconds
	changing []float32 // how likely the written pitch is to change there, 0 to 1

	centre       float64 // the mean pitch
	weight       float64 // the sum of the weights
	unsteadiness float32 // how far the frames are from being trusted, on the mean
	hasLevels    bool
	// How surely there is silence before the first sound, and after the last, 0 to 1.
	breathBefore, breathAfter float32
}

func newHum(track pitch.Track) *hum {
	pitches, levels := resample(track)
	mendOctaves(pitches)
	h := &hum{hasLevels: track.Level != nil}
	var keptLevels []float32
	pause := math.MaxInt / 2
	for i, p := range pitches {
		if pause++; p > 0 {
			pause = 0
		}
		if pause <= maxPause && len(h.pitches) < maxFrames {
			h.pitches, h.times = append(h.pitches, p), append(h.times, float32(float64(i)*frameStep))
			keptLevels = append(keptLevels, levels[i])
		}
	}
	for len(h.pitches) > 0 && h.pitches[len(h.pitches)-1] == 0 {
		h.pitches = h.pitches[:len(h.pitches)-1]
	}
	if len(h.pitches) == 0 {
		return h
	}
	const gap, breath = 0.05, 0.35 // seconds
	h.breathBefore = num.Ramp(h.times[0], gap, breath)
	h.breathAfter = num.Ramp(float32(len(pitches)-1)*frameStep-h.times[len(h.pitches)-1], gap, breath)
	h.weigh()
	h.findAttacks(keptLevels)
	h.findChanges(Fitted().Changes)
	return h
}

// resample takes the median pitch and the mean level of the track's frames around each of ours.
func resample(track pitch.Track) (pitches, levels []float32) {
	perFrame := frameStep / track.Step
	var voiced []float32
	for i := 0.0; int(i*perFrame+0.5) < len(track.Pitch); i++ {
		from := int(i*perFrame + 0.5)
		to := min(max(int((i+1)*perFrame+0.5), from+1), len(track.Pitch))
		var p, level float32
		voiced = voiced[:0]
		for frame := from; frame < to; frame++ {
			if track.Pitch[frame] > 0 && track.Pitch[frame] < 140 {
				voiced = append(voiced, track.Pitch[frame])
			}
			if frame < len(track.Level) {
				level += track.Level[frame] / float32(to-from)
			}
		}
		if 2*len(voiced) >= to-from {
			slices.Sort(voiced)
			p = voiced[len(voiced)/2]
		}
		pitches, levels = append(pitches, p), append(levels, level)
	}
	return pitches, levels
}

// weigh trusts a frame less where the voice is sliding, or has only just begun.
func (h *hum) weigh() {
	const asFirst, asLast = 1, 0.7 // what a neighbouring pause counts as, in semitones of slide
	const halfTrusted = 2.5
	h.weights = make([]float32, len(h.pitches))
	for i, p := range h.pitches {
		if p == 0 {
			continue
		}
		slide := 0.0
		for _, j := range [...]int{i - 1, i + 1} {
			if j >= 0 && j < len(h.pitches) && h.pitches[j] > 0 {
				slide += math.Abs(float64(p - h.pitches[j]))
			} else if j < i {
				slide += asFirst
			} else {
				slide += asLast
			}
		}
		weight := 1 / (1 + slide*slide/halfTrusted)
		h.weights[i] = float32(weight)
		h.weight += weight
		h.centre += weight * float64(p)
	}
	h.centre /= h.weight
	h.unsteadiness = 1 - float32(h.weight)/float32(len(h.pitches))
}

// findAttacks marks where the voice starts after a pause, or swells after a dip.
func (h *hum) findAttacks(levels []float32) {
	h.attacks = make([]float32, len(h.pitches))
	for i := 1; i < len(h.pitches); i++ {
		switch {
		case h.pitches[i] == 0:
		case h.pitches[i-1] == 0:
			h.attacks[i] = 1
		case levels[i-1] < levels[i] && levels[i-1] <= levels[max(i-2, 0)]:
			const reach = 4
			around := min(slices.Max(levels[max(i-1-reach, 0):i]), slices.Max(levels[i:min(i+reach, len(levels))]))
			if around > 0 {
				h.attacks[i] = 1 - levels[i-1]/around
			}
		}
	}
}

// attackNear is the attack at a frame, or most of that of a frame beside it.
func (h *hum) attackNear(frame int) float32 {
	return max(h.attacks[frame], 0.7*max(h.attacks[max(frame-1, 0)], h.attacks[min(frame+1, len(h.attacks)-1)]))
}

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
