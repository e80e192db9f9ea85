package tracker

import "iter"

// follow chooses a pitch, or none, for every frame.
func follow(frames []frame) []float32 {
	pitches := bestPath(frames, nil)
	pitches = bestPath(frames, usualPitches(pitches))
	dropBlips(pitches)
	if onlyMains(pitches) {
		clear(pitches)
	}
	return pitches
}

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
		for to, c := range f.candidates {
			best, from := scores[silent]-tSwitch, silent
			for j, p := range previous {
				if score := scores[j] - leapCost(c.pitch-p.pitch); score > best {
					best, from = score, j
				}
			}
			next[to], cameFrom[i][to] = best+c.strength-tVoiced-tQuiet*max(0, tQuietFrom-f.decibels), uint8(from)
			if usual != nil {
				next[to] -= min(tRangeCap, tRange*max(0, abs(c.pitch-usual[i])-tRangeFrom))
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
		if score-tSwitch > best {
			best, from = score-tSwitch, uint8(j)
		}
	}
	return best, from
}

func leapCost(semitones float32) float32 {
	return tLeap * max(0, abs(semitones)-tLeapFree)
}

// usualPitches returns, for each frame, the median of the pitches sung around it, or nil if none is sung.
func usualPitches(pitches []float32) []float32 {
	const every = 32
	reach := int(tReach)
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
			median = quantile(near, 0.5)
		}
		usual[i] = median
		if pitch > 0 {
			before++
		}
	}
	return usual
}

// dropBlips silences sounds too short to be a note.
func dropBlips(pitches []float32) {
	for start, end := range runs(pitches) {
		if end-start < int(tBlip) {
			clear(pitches[start:end])
		}
	}
}

// onlyMains reports whether all that was heard is the hum of the power supply. Under a
// tune the hum is taken out as noise, but alone it is the loudest thing there is.
func onlyMains(pitches []float32) bool {
	const tolerance = 0.25 // semitones; the nearest note of the piano is 0.35 away
	for _, hertz := range []float32{60, 100, 120} {
		mains, near, all := noteNumber(hertz), 0, 0
		for _, pitch := range pitches {
			if pitch > 0 {
				all++
			}
			if abs(pitch-mains) < tolerance {
				near++
			}
		}
		if 10*near > 9*all {
			return true
		}
	}
	return false
}

// runs yields the bounds of each stretch of pitched frames.
func runs(pitches []float32) iter.Seq2[int, int] {
	return func(yield func(start, end int) bool) {
		for start := 0; start < len(pitches); start++ {
			end := start
			for end < len(pitches) && pitches[end] > 0 {
				end++
			}
			if end > start && !yield(start, end) {
				return
			}
			start = end
		}
	}
}
