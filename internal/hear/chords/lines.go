package chords

import (
	"slices"

	"melodyfind/internal/support/num"
	"melodyfind/midi"
)

// together is the most seconds between the notes of one chord, as they are heard.
const together = 0.07

// Top returns the highest clear note of each chord, of those from a pitch up.
func Top(notes []midi.Note, lowest uint8) (line []midi.Note) {
	var chordStart float64
	for _, note := range notes {
		if note.Velocity < Clear+4 || note.Pitch < lowest {
			continue
		}
		if last := len(line) - 1; last < 0 || note.Start-chordStart > together {
			line, chordStart = append(line, note), note.Start
		} else if note.Pitch > line[last].Pitch {
			line[last] = note
		}
	}
	return line
}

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

// followed is how many keys about a pitch a line may use.
const followed = 25

// Follow returns the strongest path through the held keys near a pitch. It needs no attacks, so it finds
// bowed and blown lines. A change of key costs as much as a loud note earns in changeCost frames.
func (s *Sound) Follow(near uint8, changeCost float32) (line []midi.Note) {
	const (
		halfWeight = 10   // semitones from the pitch, at which a key counts half
		leapShare  = 0.12 // of the cost of a change, for each semitone
		mostSpared = 0.8  // of it, by an attack
	)
	low := min(max(int(near)-LowestKey-followed/2, 0), Keys-followed)
	var weights, totals [followed]float32
	for k := range weights {
		weights[k] = 1 - num.Saturating(float32(low+k+LowestKey-int(near)), halfWeight)
	}
	from := make([][followed]uint8, len(s.Held))
	for t := range s.Held {
		moved, source := afterLeap(totals, leapShare*changeCost)
		for k := range totals {
			from[t][k] = uint8(k)
			if entered := moved[k] - changeCost*(1-min(s.Struck[t][low+k], mostSpared)); entered > totals[k] {
				totals[k], from[t][k] = entered, source[k]
			}
			totals[k] += weights[k] * s.Held[t][low+k]
		}
	}
	k, end := slices.Index(totals[:], slices.Max(totals[:])), len(s.Held)
	for t := end - 1; t >= 0; t-- {
		if previous := int(from[t][k]); previous != k || t == 0 {
			line = append(line, midi.Note{Start: float64(t) * Step, End: float64(end) * Step, Pitch: uint8(LowestKey + low + k)})
			k, end = previous, t
		}
	}
	slices.Reverse(line)
	return line
}

// afterLeap returns the best total with which each key can be reached, and from which. As the cost
// of a leap is linear, a sweep up and one down find them.
func afterLeap(totals [followed]float32, cost float32) (_ [followed]float32, source [followed]uint8) {
	for k := range source {
		if source[k] = uint8(k); k > 0 && totals[k-1]-cost > totals[k] {
			totals[k], source[k] = totals[k-1]-cost, source[k-1]
		}
	}
	for k := followed - 2; k >= 0; k-- {
		if totals[k+1]-cost > totals[k] {
			totals[k], source[k] = totals[k+1]-cost, source[k+1]
		}
	}
	return totals, source
}

// Folded returns the sound with each key strengthened by those an octave away, for a melody that is played in
// octaves, or whose octave is heard now one way and now the other.
func (s *Sound) Folded() *Sound {
	const octave, share = 12, 0.7
	fold := func(frames []Frame) []Frame {
		folded := slices.Clone(frames)
		for t := range frames {
			for key := range Keys - octave {
				folded[t][key] += share * frames[t][key+octave]
				folded[t][key+octave] += share * frames[t][key]
			}
		}
		return folded
	}
	folded := &Sound{Held: fold(s.Held), Struck: fold(s.Struck)}
	folded.Notes = folded.findNotes()
	return folded
}

// Moving returns the keys of the sound less what has lingered, which brings a melody out from under strummed
// chords, the pedal or a drone. It has no notes.
func (s *Sound) Moving() *Sound {
	const memory, share, gain = 15, 0.8, 1.3 // frames; of what lingers, that is taken out; to make up for it
	moving := &Sound{Held: make([]Frame, len(s.Held)), Struck: s.Struck}
	var lingering Frame
	for t := range s.Held {
		for key, strength := range &s.Held[t] {
			moving.Held[t][key] = gain * max(strength-share*lingering[key], 0)
			lingering[key] += (strength - lingering[key]) / memory
		}
	}
	return moving
}
