package sung

import (
	"math"
	"slices"

	"melodyfind/internal/melody/net"
	"melodyfind/internal/search"
	"melodyfind/internal/support/num"
)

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
