package chords

import "melodyfind/midi"

// Clear is the Velocity from which a note is more likely played than not.
const Clear = 28

// velocityScale is the Velocity of a note whose clarity is 1.
const velocityScale = 100

// faintest is the least clarity of a note. The doubtful ones are kept because a line may pass through them.
const faintest = 0.14

// findNotes starts a note where a key's rise peaks and the key then stays, and ends it where the key fades
// or is struck again.
func (s *Sound) findNotes() (notes []midi.Note) {
	var latest [Keys]int // one more than the index of each key's last note
	for frame := range s.Struck {
		for key := Keys - 1; key >= 0; key-- {
			if !s.risePeaks(frame, key) {
				continue
			}
			clarity := s.clarity(frame, key)
			if clarity < faintest {
				continue
			}
			start := float64(frame) * Step
			if last := latest[key] - 1; last >= 0 {
				notes[last].End = min(notes[last].End, start)
			}
			notes = append(notes, midi.Note{
				Start: start, End: float64(s.fadeOf(frame, key)) * Step,
				Pitch: uint8(LowestKey + key), Velocity: uint8(min(1+velocityScale*clarity, 127)),
			})
			latest[key] = len(notes)
		}
	}
	return notes
}

func (s *Sound) risePeaks(frame, key int) bool {
	const reach = 4 // frames; no key is struck twice in less
	rise := s.Struck[frame][key]
	if rise < faintest/3 {
		return false
	}
	for other := max(frame-reach, 0); other <= min(frame+reach, len(s.Struck)-1); other++ {
		if near := s.Struck[other][key]; near > rise || near == rise && other < frame {
			return false
		}
	}
	return true
}

func (s *Sound) mean(from, to, key int) (mean float32) {
	for frame := max(from, 0); frame < min(to, len(s.Held)); frame++ {
		mean += s.Held[frame][key]
	}
	return mean / float32(to-from)
}

// clarity weighs the rise of a key with how much more of it there is after than before. A thump only rises,
// and a bowed note only grows. Not all that was there before counts, as a ringing key may be struck again.
func (s *Sound) clarity(frame, key int) float32 {
	const span, ofRise, ofBefore = 7, 0.35, 0.6
	after, before := s.mean(frame+1, frame+1+span, key), s.mean(frame-span, frame-2, key)
	return ofRise*s.Struck[frame][key] + (1-ofRise)*(after-ofBefore*before)
}

func (s *Sound) fadeOf(start, key int) int {
	const shortest, faded = 4, 0.25
	var peak float32
	for frame := start; frame < len(s.Held); frame++ {
		peak = max(peak, s.Held[frame][key])
		if frame >= start+shortest && s.mean(frame, frame+3, key) < faded*peak {
			return frame
		}
	}
	return len(s.Held)
}
