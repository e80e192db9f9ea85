package midi

import (
	"cmp"
	"slices"
	"sort"
)

type drumHit struct {
	tick  int64
	pitch uint8
}

// kitKeys are the General MIDI drums that most patterns are made of: kicks, snares, hi-hats, cymbals and shakers.
var kitKeys = []uint8{35, 36, 37, 38, 39, 40, 42, 44, 46, 49, 51, 54, 57, 59, 69, 70}

// doublesDrums reports whether a channel only repeats the drums, as channel 16 does in files made to play on
// early sound cards too. Elsewhere the notes must look like drums, or it is a tune that was copied to channel 10.
func (r *reader) doublesDrums(notes []tickNote, channel uint8, count int) bool {
	const fewest, baseLevelDrums = 4, 15
	allBut := func(allowed int, is func(*tickNote) bool) bool {
		for i := 0; i < len(notes) && allowed >= 0; i++ {
			allowed -= one(notes[i].channel == channel && !is(&notes[i]))
		}
		return allowed >= 0
	}
	if count < fewest || 10*len(r.drums) < 9*count || !allBut(count/10, func(n *tickNote) bool { return r.drumKeys[n.pitch] }) {
		return false
	}
	if channel != baseLevelDrums && !allBut(count/2, func(n *tickNote) bool { return slices.Contains(kitKeys, n.pitch) }) {
		return false
	}
	compare := func(a, b drumHit) int { return cmp.Or(cmp.Compare(a.pitch, b.pitch), cmp.Compare(a.tick, b.tick)) }
	if !r.drumsSorted {
		slices.SortFunc(r.drums, compare)
		r.drumsSorted = true
	}
	slack := int64(r.header.division&^smpteFlag) / 16
	return allBut(count/10, func(n *tickNote) bool {
		at, _ := slices.BinarySearchFunc(r.drums, drumHit{n.start - slack, n.pitch}, compare)
		return at < len(r.drums) && compare(r.drums[at], drumHit{n.start + slack, n.pitch}) <= 0
	})
}

// Keyswitches are silent keys, beyond an instrument's range, that choose how a sampler plays the next notes.
const (
	lowestPianoKey, highestPianoKey = 21, 108
	// Within the piano's range they lie at or beyond these keys, and must also act as switches.
	highestLowSwitch, lowestHighSwitch = 36, 84
	widestSwitchBank                   = 18 // semitones
)

func isAudible(s strand) bool {
	return slices.ContainsFunc(s.pressed(), func(n Note) bool { return n.Pitch >= lowestPianoKey })
}

func (part *Part) dropKeyswitches() {
	var counts [pitchCount]int
	for _, n := range part.Notes {
		counts[n.Pitch]++
	}
	keys := make([]int, 0, pitchCount)
	for key, count := range counts {
		if count > 0 {
			keys = append(keys, key)
		}
	}
	lowest, highest := 0, pitchCount-1 // of the keys that sound
	for i := 1; i < len(keys); i++ {
		below, above := keys[i-1], keys[i]
		switch {
		case above-below < 7:
		case below <= highestLowSwitch && below-keys[0] <= widestSwitchBank+max(0, lowestPianoKey-keys[0]) && part.areSwitches(0, below, above-below):
			lowest = above
		case above >= lowestHighSwitch && above > lowest && keys[len(keys)-1]-above <= widestSwitchBank && below > highestLowSwitch && part.areSwitches(above, pitchCount-1, above-below):
			highest = min(highest, below)
		}
	}
	if lowest > 0 || highest < pitchCount-1 {
		silent := func(n Note) bool { return int(n.Pitch) < lowest || int(n.Pitch) > highest }
		part.Notes = slices.DeleteFunc(part.Notes, silent)
		if part.Written = slices.DeleteFunc(part.Written, silent); len(part.Written) == 0 {
			part.Written = nil
		}
	}
}

// areSwitches judges the notes from one key to another, which lie a gap away from all the part's others.
func (part *Part) areSwitches(from, to, gap int) bool {
	const octave, wideGap, longestTap, longestLead, faint = 12, 17, 0.15, 0.25, 10
	isSuspect := func(n Note) bool { return int(n.Pitch) >= from && int(n.Pitch) <= to }
	others := slices.DeleteFunc(slices.Clone(part.Notes), isSuspect)
	suspects, cues := len(part.Notes)-len(others), 0
	for _, n := range part.Notes {
		if !isSuspect(n) {
			continue
		}
		// A bass note comes with its chord, or a beat before it. A switch is tapped just ahead of its note.
		next := sort.Search(len(others), func(i int) bool { return others[i].Start > n.Start || from > 0 && others[i].Start == n.Start })
		withNote := from == 0 && next > 0 && others[next-1].Start == n.Start
		leads := next < len(others) && !withNote && others[next].Start-n.Start < longestLead
		cues += one(n.Velocity <= faint || leads && (n.End-n.Start <= longestTap || others[next].Start-n.Start < longestTap/2))
	}
	actsSo := 10*cues >= 9*suspects && suspects <= len(others)
	if offPiano := to < lowestPianoKey || from > highestPianoKey; offPiano {
		return gap >= octave && suspects <= 2*len(others) || actsSo
	}
	return gap >= wideGap && (actsSo && suspects > 1 || from == 0 && suspects <= len(others) && slices.Contains(treblePrograms, part.Program))
}

// treblePrograms are the General MIDI violin, viola, trumpets, oboes, clarinet and flutes.
var treblePrograms = []uint8{40, 41, 56, 59, 64, 65, 68, 69, 71, 72, 73, 110}
