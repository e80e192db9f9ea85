package sung

import (
	"math"
	"slices"

	"melodyfind/internal/hear"
	"melodyfind/internal/melody/net"
	"melodyfind/internal/search"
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

// mendOctaves moves back the frames that a tracker put in the wrong octave, as other programs do, and now and then our own.
func mendOctaves(pitches []float32) {
	const farFromVoice = 15           // semitones from its median that a melody hardly ever goes
	const slipFrames, slipLeap = 4, 9 // the longest slip, and its fewest semitones from what comes before and after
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

// One change of pitch too many or too few spoils every window that it falls in, and singers scoop, waver and slide.
// So a network says of each frame whether the written pitch changes there. It learnt that from alignments of real hums.

// How many frames on each side the network sees one by one, and over how many it sees the mean pitch.
const nearFrames = 6

var meanFrames = [...]int{2, 3, 5, 8, 13}

// FrameClues is how many inputs the network has.
const FrameClues = 3*2*nearFrames + 3*len(meanFrames) + 1

// frameClues yields what the network sees of the start of each frame. The slice is reused.
func (h *hum) frameClues(yield func(frame int, clues []float32) bool) {
	const widest = 4 // semitones that tell no more than any leap
	held, sums := make([]float32, len(h.pitches)), make([]num.Moments, len(h.pitches)+1)
	for i, p := range h.pitches {
		if held[i] = p; p == 0 { // a pause belongs to the note before it
			held[i] = held[i-1]
		}
		sums[i+1] = sums[i]
		sums[i+1].Add(h.weights[i]+1e-2, held[i]-float32(h.centre))
	}
	within := func(frame int) int { return min(max(frame, 0), len(held)-1) }
	mean := func(from, to int) float32 {
		first, end := sums[within(from)], sums[within(to-1)+1]
		return (end.Sum - first.Sum) / (end.Weight - first.Weight)
	}
	clues := make([]float32, 0, FrameClues)
	for frame := 1; frame < len(held); frame++ {
		clues = append(clues[:0], h.unsteadiness)
		// A step down is seen as one up, so that what is learnt of either serves both.
		up := float32(math.Copysign(1, float64(mean(frame, frame+meanFrames[1])-mean(frame-meanFrames[1], frame))))
		for _, frames := range meanFrames {
			step := min(max(mean(frame, frame+frames)-mean(frame-frames, frame), -widest), widest)
			clues = append(clues, up*step, step/2, min(num.Abs(step), 1))
		}
		for i := frame - nearFrames; i < frame+nearFrames; i++ {
			slope := min(max(held[within(i)]-held[within(i-1)], -widest/2), widest/2)
			clues = append(clues, up*slope, h.weights[within(i)]-num.OneIf(h.pitches[within(i)] == 0), h.attacks[within(i)])
		}
		if !yield(frame, clues) {
			return
		}
	}
}

// findChanges fills in how likely the pitch is to change at each frame, give or take one.
func (h *hum) findChanges(network net.Net) {
	layers, each := network.Layers(), make([]float32, len(h.pitches)+1)
	var activity net.Activity
	for frame, clues := range h.frameClues {
		each[frame] = 1 / (1 + float32(math.Exp(-float64(layers.Odds(clues, &activity)))))
	}
	h.changing = make([]float32, len(h.pitches))
	for frame := 1; frame < len(h.pitches); frame++ {
		h.changing[frame] = min(each[frame-1]+each[frame]+each[frame+1], 1) + each[frame]/10 // which tells ties apart
	}
}

// cut is one way to cut a hum into notes: how likely a change must be. No one way suits every singer.
type cut float32

const keenest, keen, ordinary, broad, broadest cut = 0.08, 0.18, 0.33, 0.5, 0.7

// changes returns the changes of pitch in a hum, cut in one way.
func (h *hum) changes(least cut) (changes []search.Change) {
	const shortest, same = 3, 0.3 // frames; semitones
	from := 0
	for to := 1; to <= len(h.pitches); to++ {
		if to < len(h.pitches) && (to-from < shortest || h.changing[to] < float32(least) ||
			h.changing[to] < slices.Max(h.changing[to:min(to+shortest, len(h.changing))]) || h.changing[to] < h.changing[to-1]) {
			continue
		}
		note := h.listen(&run{from: from, to: to, target: float32(h.centre)})
		if note.weight > 0 && (len(changes) == 0 || num.Abs(note.sung-float32(changes[len(changes)-1].Pitch)) > same) {
			changes = append(changes, search.Change{Onset: float64(from) * frameStep, Pitch: float64(note.sung)})
		}
		from = to
	}
	return changes
}
