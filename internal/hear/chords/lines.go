package chords

import (
	"slices"

	"melodyfind/internal/hear/dsp"
	"melodyfind/internal/support/num"
	"melodyfind/midi"
)

// together is the most seconds between the notes of one chord, as they are heard.
const together = 0.07

// Voice returns the chain of notes, one at a time, that has the most clarity with the least leaping and keeps
// near a pitch. Each note pays a toll from its clarity, which is 1 for a loud one.
func Voice(notes []midi.Note, near uint8, toll float32) (line []midi.Note) {
	const (
		lookBack                    = 60 // notes
		freeLeap, farLeap, leapCost = 2, 16, 0.025
		freeStray, strayCost        = 4, 0.02
	)
	distance := func(a, b uint8) float32 { return num.Abs(float32(a) - float32(b)) }
	totals, before := make([]float32, len(notes)), make([]int, len(notes))
	best, bestBehind := -1, -1 // of all chains, and of those that end too far back to be looked at
	for i, note := range notes {
		if j := i - lookBack - 1; j >= 0 && (bestBehind < 0 || totals[j] > totals[bestBehind]) {
			bestBehind = j
		}
		before[i] = -1
		join := func(j int) {
			leap := min(distance(note.Pitch, notes[j].Pitch), farLeap)
			if through := totals[j] - leapCost*max(leap-freeLeap, 0); through > totals[i] && note.Start-notes[j].Start > together {
				totals[i], before[i] = through, j
			}
		}
		for j := i - 1; j >= max(i-lookBack, 0); j-- {
			join(j)
		}
		if bestBehind >= 0 {
			join(bestBehind)
		}
		totals[i] += float32(note.Velocity)/velocityScale - toll - strayCost*max(distance(note.Pitch, near)-freeStray, 0)
		if best < 0 || totals[i] > totals[best] {
			best = i
		}
	}
	for ; best >= 0; best = before[best] {
		line = append(line, notes[best])
	}
	slices.Reverse(line)
	return line
}

// Follow returns the strongest path through the held keys near a pitch. It needs no attacks, so it finds
// bowed and blown lines.
func (s *Sound) Follow(near uint8) (line []midi.Note) {
	const (
		followed   = 25   // keys about the pitch
		halfWeight = 10   // semitones from the pitch, at which a key counts half
		changeCost = 2    // as much as a loud note earns in so many frames
		leapCost   = 0.24 // for each semitone
		mostSpared = 0.8  // of the cost of a change, by an attack
	)
	low := min(max(int(near)-LowestKey-followed/2, 0), Keys-followed)
	path := dsp.BestPath(len(s.Held), followed, leapCost, func(t, k int) (gain, entry float32) {
		weight := 1 - num.Saturating(float32(low+k+LowestKey-int(near)), halfWeight)
		return weight * s.Held[t][low+k], changeCost * (1 - min(s.Struck[t][low+k], mostSpared))
	})
	for t, k := range path {
		if t == 0 || k != path[t-1] {
			line = append(line, midi.Note{Start: float64(t) * Step, Pitch: uint8(LowestKey + low + k)})
		}
		line[len(line)-1].End = float64(t+1) * Step
	}
	return line
}
