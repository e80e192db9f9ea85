package tracker

import (
	"melodyfind/internal/hear/dsp"
	"melodyfind/internal/support/num"
)

// A path earns the strength of each candidate that it takes, less these costs. Silence earns nothing.
const (
	voicingCost = 0.43 // for each pitched frame
	switchCost  = 0.4  // for starting or stopping

	freeLeap, leapCost = 0.3, 0.08 // semitones between frames, and the cost of each further one
	softFrom, softCost = -20, 0.02 // decibels, and the cost of each lower one

	// Semitones from the usual pitch, and the cost of each further one. The most that this costs is
	// less than firstRivalCost, so that it settles a doubtful octave but never moves a clear note.
	freeRange, rangeCost, maxRangeCost = 8, 0.06, 0.28
)

// silent is the state of a frame that takes none of its candidates.
const silent = maxCandidates

// bestPath is the Viterbi search for the strongest candidates with the fewest leaps and breaks.
// If usual is not nil, it also keeps near those pitches.
func bestPath(frames []frame, usual []float32) []float32 {
	cameFrom := make([][silent + 1]uint8, len(frames))
	var scores [silent + 1]float32
	var previous []candidate
	for i, f := range frames {
		var next [silent + 1]float32
		cost := voicingCost + softCost*max(0, softFrom-f.decibels)
		for to, c := range f.candidates {
			best, from := scores[silent]-switchCost, silent
			for j, p := range previous {
				if score := scores[j] - leapCost*max(0, num.Abs(c.pitch-p.pitch)-freeLeap); score > best {
					best, from = score, j
				}
			}
			next[to], cameFrom[i][to] = best+c.strength-cost, uint8(from)
			if usual != nil {
				next[to] -= min(maxRangeCost, rangeCost*max(0, num.Abs(c.pitch-usual[i])-freeRange))
			}
		}
		next[silent], cameFrom[i][silent] = bestEnding(&scores, len(previous))
		scores, previous = next, f.candidates
	}
	pitches := make([]float32, len(frames))
	_, state := bestEnding(&scores, len(previous))
	for i := len(frames) - 1; i >= 0; i-- {
		if state != silent {
			pitches[i] = frames[i].candidates[state].pitch
		}
		state = cameFrom[i][state]
	}
	return pitches
}

// bestEnding returns the best way to be silent after a frame with the given scores and number of candidates.
func bestEnding(scores *[silent + 1]float32, candidates int) (best float32, from uint8) {
	best, from = scores[silent], silent
	for j, score := range scores[:candidates] {
		if score-switchCost > best {
			best, from = score-switchCost, uint8(j)
		}
	}
	return best, from
}

// usualPitches returns, for each frame, the median of the pitches sung around it, or nil if none is sung.
func usualPitches(pitches []float32) []float32 {
	const (
		reach = 250 // sung frames either way, which is four seconds
		every = 32  // frames for which one median serves
	)
	var sung []float32
	for _, pitch := range pitches {
		if pitch > 0 {
			sung = append(sung, pitch)
		}
	}
	if len(sung) == 0 {
		return nil
	}
	usual := make([]float32, len(pitches))
	var near []float32
	var median float32
	before := 0 // sung frames so far
	for i, pitch := range pitches {
		if i%every == 0 {
			near = near[:0]
			for j := max(0, before-reach); j < min(len(sung), before+reach); j += 4 {
				near = append(near, sung[j])
			}
			median = dsp.Quantile(near, 0.5)
		}
		usual[i] = median
		if pitch > 0 {
			before++
		}
	}
	return usual
}
