package chords

import (
	"slices"

	"melodyfind/internal/hear/dsp"
	"melodyfind/internal/support/num"
	"melodyfind/midi"
)

// Parts returns a lead that was heard otherwise, and the other clear notes as a bass and the rest. It leaves out a part
// that has no notes.
func (s *Sound) Parts(lead []midi.Note) (parts []midi.Part) {
	const toll, low = 0.2, 0.05 // most clear notes are worth their place in a line; and a register
	lead, rest := restruck(lead, withoutGhosts(s.tied(s.WithoutTalk(s.ClearNotes()))))
	bass := Voice(rest, s.Register(low), toll)
	rest = slices.DeleteFunc(rest, func(note midi.Note) bool { return slices.Contains(bass, note) })
	parts = []midi.Part{{Name: "melody", Notes: lead}, {Name: "bass", Notes: bass}, {Name: "other notes", Notes: rest}}
	return slices.DeleteFunc(parts, func(part midi.Part) bool { return len(part.Notes) == 0 })
}

// restruck takes the notes that are a lead's out of the others, and cuts the lead where one of them is struck again.
func restruck(lead, others []midi.Note) (cut, rest []midi.Note) {
	const early = 0.15 // seconds by which the two may disagree on a start
	for _, note := range lead {
		cut = append(cut, note)
		others = slices.DeleteFunc(others, func(other midi.Note) bool {
			same, last := other.Pitch == note.Pitch && other.Start > note.Start-early && other.Start < note.End-together, &cut[len(cut)-1]
			if same && other.Start > last.Start+early {
				last.End = other.Start
				cut = append(cut, midi.Note{Start: other.Start, End: note.End, Pitch: note.Pitch})
			}
			return same
		})
	}
	return cut, others
}

// ClearNotes returns the notes that were more likely played than not.
func (s *Sound) ClearNotes() []midi.Note {
	return slices.DeleteFunc(slices.Clone(s.Notes), func(note midi.Note) bool { return note.Velocity < Clear })
}

// Register returns the pitch that a share of the clear notes lie below, or 0 if there are none.
func (s *Sound) Register(share float64) uint8 {
	var pitches []float32
	for _, note := range s.ClearNotes() {
		pitches = append(pitches, float32(note.Pitch))
	}
	return uint8(dsp.Quantile(pitches, share))
}

// A search does better with a false note than without a true one, but a reader does not. These tidy the notes that are shown.

// WithoutTalk drops the notes around which nothing keeps to the tuning.
func (s *Sound) WithoutTalk(notes []midi.Note) []midi.Note {
	const before, after, least = 10, 40, 0.15 // frames, and a temperament
	return slices.DeleteFunc(slices.Clone(notes), func(note midi.Note) bool {
		start := frameAt(note.Start)
		return s.temperament(max(start-before, 0), min(start+after, len(s.Held))) < least
	})
}

// tied joins the pieces into which vibrato, or two players beating against each other, breaks a held note.
func (s *Sound) tied(notes []midi.Note) (kept []midi.Note) {
	const longestDip = 0.1 // seconds
	var latest [Keys]int   // one more than the index of each key's last note
	for _, note := range notes {
		key := int(note.Pitch) - LowestKey
		if last := latest[key] - 1; last >= 0 && kept[last].End > note.Start-longestDip && s.onlyWavers(frameAt(note.Start), key) {
			kept[last].End = note.End
			continue
		}
		kept = append(kept, note)
		latest[key] = len(kept)
	}
	return kept
}

// onlyWavers reports whether a key rises to little more than it had lately, and without the burst that an attack brings.
func (s *Sound) onlyWavers(frame, key int) bool {
	const span, mostGain, leastBurst = 7, 1.2, 0.3
	var rise, all float32
	for other := range Keys {
		rise, all = rise+s.Struck[frame][other], all+s.Held[min(frame+2, len(s.Held)-1)][other]
	}
	lately := max(s.mean(frame-span, frame-2, key), s.mean(frame-2*span+2, frame-span, key))
	return s.mean(frame+1, frame+1+span, key) < mostGain*lately && rise < leastBurst*all
}

// withoutGhosts drops the notes that start with a far clearer one, and the sooner if one could be a harmonic of the other.
func withoutGhosts(notes []midi.Note) (kept []midi.Note) {
	const faint, faintHarmonic = 0.4, 0.55 // shares of the other's clarity
	from := 0
	for _, note := range notes {
		for notes[from].Start < note.Start-together {
			from++
		}
		ghost := false
		for i := from; i < len(notes) && notes[i].Start <= note.Start+together; i++ {
			apart := int(max(note.Pitch, notes[i].Pitch) - min(note.Pitch, notes[i].Pitch))
			share := float32(note.Velocity) / float32(notes[i].Velocity)
			ghost = ghost || share < faint || share < faintHarmonic && slices.Contains(harmonicSteps[1:], apart)
		}
		if !ghost {
			kept = append(kept, note)
		}
	}
	return kept
}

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
