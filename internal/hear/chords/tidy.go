package chords

import (
	"slices"

	"melodyfind/midi"
)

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
