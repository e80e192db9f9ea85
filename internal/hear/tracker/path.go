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

// dropStrays silences what is pitched but no part of a melody.
func dropStrays(pitches, usual []float32) {
	const (
		shortestNote = 5  // frames
		squeak       = 10 // frames; a sound this short and far from the singer is a consonant, a door or a bird
		far          = 19 // semitones
	)
	for start, end := 0, 0; start < len(pitches); start = end + 1 {
		end = start
		for end < len(pitches) && pitches[end] > 0 {
			end++
		}
		middle := (start + end) / 2
		if end-start < shortestNote || end-start < squeak && num.Abs(pitches[middle]-usual[middle]) > far {
			clear(pitches[start:end])
		}
	}
	if onlyMains(pitches) {
		clear(pitches)
	}
}

// onlyMains reports whether all that was heard is the hum of the power supply. Under a
// melody the hum is taken out as noise, but alone it is the loudest thing there is.
func onlyMains(pitches []float32) bool {
	const tolerance = 0.25 // semitones; the nearest note of the piano is 0.35 away
	for _, hertz := range []float32{60, 100, 120} {
		mains, near, all := dsp.NoteNumber(hertz), 0, 0
		for _, pitch := range pitches {
			if pitch > 0 {
				all++
			}
			if num.Abs(pitch-mains) < tolerance {
				near++
			}
		}
		if 10*near > 9*all {
			return true
		}
	}
	return false
}
