package midi

import (
	"math"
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
	groups := make(map[player][]*strand, len(strands))
	for i, s := range strands {
		p := player{track: s.track, program: s.Program}
		if s.zone != noZone {
			p = player{port: s.track.port, zone: s.zone}
		}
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
	fewestForStrings := fewestStrings + one(!ownTrack)
	mayRotate := len(group) >= fewestInRotation
	mayBeStrings := len(group) >= fewestForStrings && len(group) <= mostStrings && isGuitar(group[0])
	t := countTurns(group, func(t *turns) bool { return !t.takeTurns() && (t.playChords() || !mayRotate && !mayBeStrings) })
	switch {
	case 5*t.echoes > 2*t.handOvers && t.handOvers >= fewestHandOvers && 2*t.handOvers > t.notes:
		return false
	case t.takeTurns():
		return ownTrack || t.handOvers >= fewestHandOvers && 10*t.handOvers >= t.notes
	}
	return !t.playChords() && (mayBeStrings || mayRotate && 10*t.rotations >= 8*t.notes)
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

func (t *turns) takeTurns() bool { return 4*t.together <= t.notes-t.busiest }

// playChords rules out strings and MPE channels, which hold one note at a time.
func (t *turns) playChords() bool { return 20*t.chords > t.notes }

// countTurns goes through the strands together, one start at a time, until it has seen enough.
func countTurns(group []*strand, enough func(*turns) bool) *turns {
	t, rest, ends := new(turns), make([][]Note, len(group)), make([]float64, len(group))
	for i, s := range group {
		rest[i] = s.pressed()
		t.notes, t.busiest = t.notes+len(rest[i]), max(t.busiest, len(rest[i]))
	}
	var lastChord uint // a bit for each strand that started a note
	lastStrand, lastPitch := -1, uint8(0)
	for left := t.notes; left > 0 && !enough(t); {
		start, chord := math.Inf(1), uint(0)
		for i, notes := range rest {
			if len(notes) > 0 && notes[0].Start < start {
				start, chord = notes[0].Start, 1<<i
			} else if len(notes) > 0 && notes[0].Start == start {
				chord |= 1 << i
			}
		}
		for i := range rest {
			for ; len(rest[i]) > 0 && rest[i][0].Start == start; rest[i], left = rest[i][1:], left-1 {
				n, own := rest[i][0], ends[i]
				ends[i] = 0
				t.together += one(slices.Max(ends) > (n.Start+n.End)/2)
				t.chords += one(own > (n.Start+n.End)/2)
				ends[i] = max(own, n.End)
				t.rotations += one(lastChord&(1<<i) == 0 && (chord|lastChord)&(1<<((i+len(group)-1)%len(group))) != 0)
				if lastStrand >= 0 && lastStrand != i {
					t.handOvers, t.echoes = t.handOvers+1, t.echoes+one(n.Pitch == lastPitch)
				}
				lastStrand, lastPitch = i, n.Pitch
			}
		}
		lastChord = chord
	}
	return t
}
