package motif

import (
	"cmp"
	"slices"
)

// The costs of going on from one note to another, in semitones of a leap.
const (
	entryCost   = 14 // for a voice that enters instead
	restCost    = 6  // for a long rest between them
	overlapCost = 16 // for a note that is held right through the next
	handCost    = 2  // for passing to another part
)

const (
	mostVoices   = 8   // at a time in one instrument
	longestRest  = 2.5 // seconds, after which a voice has ended
	fewestVoiced = 4   // notes in a voice that is worth keeping
	// mostSeparated is the most sounds in a score that is searched beyond its lines.
	mostSeparated = 100_000
)

// separateVoices threads the notes of each instrument into voices that move by small steps and do not cross.
// Parts with one program count as one instrument, as the two hands of a piano do.
func (s *surface) separateVoices() (voices [][]int32) {
	if len(s.sounds) > mostSeparated {
		return nil
	}
	var instruments [256][]int32
	for id, n := range s.sounds {
		if int(n.part) < len(s.Parts) {
			program := s.Parts[n.part].Program
			instruments[program] = append(instruments[program], int32(id))
		}
	}
	for _, sounds := range instruments {
		if s.beyondLines(sounds) {
			voices = append(voices, s.thread(sounds)...)
		}
	}
	return voices
}

// beyondLines reports whether some of the sounds overlap within their part, so that its line cannot tell all.
func (s *surface) beyondLines(sounds []int32) bool {
	soundsUntil, overlaps := map[int32]float64{}, 0
	for _, id := range sounds {
		n := s.sounds[id]
		if soundsUntil[n.part] > (n.start+n.end)/2 {
			overlaps++
		}
		soundsUntil[n.part] = n.end
	}
	return overlaps >= fewestVoiced
}

func (s *surface) thread(sounds []int32) (ended [][]int32) {
	var open [][]int32 // highest first
	last := func(voice []int32) *sound { return &s.sounds[voice[len(voice)-1]] }
	for len(sounds) > 0 {
		now, struck := s.sounds[sounds[0]], 1
		for struck < len(sounds) && s.sounds[sounds[struck]].moment == now.moment {
			struck++
		}
		chord := sounds[:struck]
		slices.SortStableFunc(chord, func(a, b int32) int { return int(s.sounds[b].pitch) - int(s.sounds[a].pitch) })
		for len(open) > 0 {
			stalest := slices.MinFunc(open, func(a, b []int32) int { return cmp.Compare(last(a).end, last(b).end) })
			if len(open) <= mostVoices && last(stalest).end > now.start-longestRest {
				break
			}
			ended = append(ended, stalest)
			open = slices.DeleteFunc(open, func(voice []int32) bool { return voice[0] == stalest[0] })
		}
		open = s.extend(open, chord[:min(struck, mostVoices)])
		slices.SortStableFunc(open, func(a, b []int32) int { return int(last(b).pitch) - int(last(a).pitch) })
		sounds = sounds[struck:]
	}
	return slices.DeleteFunc(append(ended, open...), func(voice []int32) bool { return len(voice) < fewestVoiced })
}

// extend gives each note of a chord to a voice, in order of pitch and at the least cost, or starts a voice with it.
func (s *surface) extend(open [][]int32, chord []int32) [][]int32 {
	var least [mostVoices + 1][mostVoices + 1]float64 // for so many voices and so many notes
	link := func(v, n int) float64 { return least[v-1][n-1] + s.linkCost(open[v-1][len(open[v-1])-1], chord[n-1]) }
	voices := len(open)
	for v := range voices + 1 {
		for n := 1; n <= len(chord); n++ {
			if least[v][n] = least[v][n-1] + entryCost; v > 0 {
				least[v][n] = min(least[v][n], least[v-1][n], link(v, n))
			}
		}
	}
	for v, n := voices, len(chord); n > 0; {
		switch {
		case v > 0 && least[v][n] == least[v-1][n]:
			v--
		case least[v][n] == least[v][n-1]+entryCost:
			open = append(open, []int32{chord[n-1]})
			n--
		default:
			open[v-1] = append(open[v-1], chord[n-1])
			v, n = v-1, n-1
		}
	}
	return open
}

func (s *surface) linkCost(from, to int32) float64 {
	a, b := &s.sounds[from], &s.sounds[to]
	cost := float64(abs(int(a.pitch)-int(b.pitch))) + handCost*oneIf(a.part != b.part)
	if held := a.end - b.start; held > 0 {
		return cost + overlapCost*min(held/max(min(a.end-a.start, b.end-b.start), together), 1)
	}
	rest := b.start - a.end
	return cost + restCost*rest/(rest+0.25)
}

// inOutline reports whether a position is in the last voice, the outline, whose notes do not really follow one another.
func (s *surface) inOutline(position int) bool {
	return position >= s.voiceStarts[len(s.voiceStarts)-2]
}
