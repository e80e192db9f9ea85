package midi

import (
	"cmp"
	"slices"
	"strings"
)

// One player's notes are often spread over channels so that each can be bent alone: by MPE, by a MIDI guitar
// with a channel for each string, or by a notation program with a spare channel for bent notes.

// joinSpread makes one strand of those that are one part. It keeps them in order.
func (r *reader) joinSpread(strands []strand) []strand {
	type player struct {
		track         *track // nil in an MPE zone
		port, program uint8
		zone          zone
	}
	playerOf := func(s *strand) player {
		if s.zone != noZone {
			return player{port: s.track.port, zone: s.zone}
		}
		return player{track: s.track, program: s.Program}
	}
	groups := make(map[player][]*strand, len(strands))
	for i := range strands {
		p := playerOf(&strands[i])
		groups[p] = append(groups[p], &strands[i])
	}
	for p, group := range groups {
		if len(group) > 1 && (p.zone != noZone || r.isOnePart(group)) {
			join(group)
		}
	}
	return slices.DeleteFunc(strands, func(s strand) bool { return len(s.Notes) == 0 })
}

// join moves all the notes to the first strand.
func join(group []*strand) {
	var heard, written []Note
	bent := slices.ContainsFunc(group, func(s *strand) bool { return s.Written != nil })
	for _, s := range group {
		if heard = append(heard, s.Notes...); bent {
			written = append(written, s.pressed()...)
		}
		s.Notes = nil
	}
	sortNotes(heard)
	sortNotes(written)
	group[0].Notes, group[0].Written = heard, written
}

// isOnePart judges channels of one track that have the same program.
func (r *reader) isOnePart(group []*strand) bool {
	const fewestStrings, mostStrings, fewestInRotation, fewestHandOvers = 3, 8, 6, 4
	// Where the file has other tracks, its maker has put these channels together on purpose.
	ownTrack := len(r.tracks) > 1 || group[0].track.number > 0
	if ownTrack && isLayered(group) {
		return true
	}
	t := countTurns(group)
	switch {
	case 5*t.echoes > 2*t.handOvers && t.handOvers >= fewestHandOvers && 2*t.handOvers > t.notes:
		return false
	case 4*t.together <= t.notes-t.busiest: // they take turns
		return ownTrack || t.handOvers >= fewestHandOvers && 10*t.handOvers >= t.notes
	case 20*t.chords > t.notes: // neither a string nor an MPE channel plays two notes at once
		return false
	case len(group) >= fewestInRotation && 10*t.rotations >= 8*t.notes:
		return true
	}
	return isGuitar(group[0]) && len(group) >= fewestStrings+one(!ownTrack) && len(group) <= mostStrings
}

func isGuitar(s *strand) bool {
	const firstGuitar, lastBass = 24, 37
	name := strings.ToLower(string(s.track.name))
	return s.Program >= firstGuitar && s.Program <= lastBass ||
		slices.ContainsFunc([]string{"guit", "gitar", "gtr", "chitarra"}, func(word string) bool { return strings.Contains(name, word) })
}

// isLayered reports whether the later channels only hold notes that lie within one of the same pitch on the
// first, which one channel cannot express. Write saves them so.
func isLayered(group []*strand) bool {
	for _, layer := range group[1:] {
		var lastEnd [pitchCount]float64
		outer := group[0].pressed()
		for _, n := range layer.pressed() {
			for ; len(outer) > 0 && outer[0].Start <= n.Start; outer = outer[1:] {
				lastEnd[outer[0].Pitch] = max(lastEnd[outer[0].Pitch], outer[0].End)
			}
			if n.End >= lastEnd[n.Pitch] {
				return false
			}
		}
	}
	return true
}

// turns counts how the notes of some channels follow one another.
type turns struct {
	notes, busiest int // in all, and on the channel with the most
	handOvers      int // notes on another channel than the note before
	echoes         int // of those, with the same pitch
	rotations      int // notes on a channel that has rested, and whose turn has come
	together       int // notes that sound mostly beside one on another channel
	chords         int // notes that sound mostly beside one on their own
}

func countTurns(group []*strand) (t turns) {
	type placed struct {
		Note
		strand int
	}
	var all []placed
	for i, s := range group {
		for _, n := range s.pressed() {
			all = append(all, placed{n, i})
		}
		t.busiest = max(t.busiest, len(s.pressed()))
	}
	slices.SortStableFunc(all, func(a, b placed) int { return cmp.Compare(a.Start, b.Start) })
	t.notes = len(all)
	ends := make([]float64, len(group))
	var chord, lastChord uint // a bit for each strand that starts a note
	for i, n := range all {
		if i == 0 || n.Start > all[i-1].Start {
			chord, lastChord = 0, chord
			for j := i; j < len(all) && all[j].Start == n.Start; j++ {
				chord |= 1 << all[j].strand
			}
		}
		previous := (n.strand + len(group) - 1) % len(group)
		t.rotations += one(i > 0 && lastChord&(1<<n.strand) == 0 && (chord|lastChord)&(1<<previous) != 0)
		middle, own := (n.Start+n.End)/2, ends[n.strand]
		ends[n.strand] = 0
		t.together += one(slices.Max(ends) > middle)
		t.chords += one(own > middle)
		ends[n.strand] = max(own, n.End)
		if before := all[max(i-1, 0)]; before.strand != n.strand {
			t.handOvers++
			t.echoes += one(n.Pitch == before.Pitch)
		}
	}
	return t
}
