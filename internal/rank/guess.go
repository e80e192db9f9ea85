package rank

import (
	"cmp"
	"context"

	"melodyfind/internal/sketch"
	"melodyfind/midi"
)

// guess is a seed's claim that a moment of a performance is a note of a line, in some key and tempo.
type guess struct {
	slot  uint32
	time  float32 // seconds into the query
	pace  float32 // seconds of the query for each second of the line
	shift int     // semitones from the query to the line
	found float32 // how many notes of the lead bear it out
}

// propose looks up each window of each line, and follows each hit through the query.
func (s *playedSearch) propose(ctx context.Context, round playedRound) error {
	limits := sketch.Limits{Interval: 10, Position: 2}
	if s.query.Lead.Timed {
		limits.Time = 6
	}
	var windows []window
	for _, line := range append([][]midi.Note{s.query.Lead.Notes}, s.query.Lines...) {
		var changes []change
		for _, note := range (Melody{Notes: line}).changes().Notes {
			changes = append(changes, change{onset: note.Start, pitch: float64(note.Pitch)})
		}
		windows = append(windows, windowsOf(changes, round.window, 1, limits, slack{})...)
	}
	if round.repeats {
		s.proposeRepeats(round.guesses)
	}
	for i := range windows {
		if err := ctx.Err(); err != nil {
			return err
		}
		for _, hit := range s.seeder.find(&windows[i], round.guesses/max(len(windows), 4)) {
			s.follow(s.guessAt(hit.slot, windows[i].changes))
		}
	}
	return nil
}

// guessAt takes the key and the tempo from the middle of three, which is right even if one note is wrong.
func (s *playedSearch) guessAt(slot uint32, window []change) guess {
	var shifts [minWindow - 1]int
	var paces [minWindow - 1]float32
	var tempo paceMeter
	for i, at := 0, int(slot); i < len(shifts); i++ {
		next := nextChange(&s.notes, at)
		played, written := float32(window[i+1].onset-window[i].onset), secondsBetween(s.notes.Onsets[at], s.notes.Onsets[next])
		shifts[i], paces[i] = int(s.notes.Pitches[at])-int(window[i].pitch), played/max(written, 0.001)
		tempo.add(played, written)
		at = next
	}
	return guess{slot: slot, time: float32(window[0].onset), shift: middleOf(shifts), pace: (tempo.pace() + middleOf(paces)) / 2}
}

func middleOf[T cmp.Ordered](v [3]T) T { return max(min(v[0], v[1]), min(max(v[0], v[1]), v[2])) }

// repeatWindow is how many notes are looked up, as they are, where a melody mostly repeats them.
const repeatWindow = 6

func (s *playedSearch) proposeRepeats(guesses int) {
	lead := s.query.Lead
	for from := 0; from+repeatWindow <= len(lead.Notes); from++ {
		window := Melody{Notes: lead.Notes[from : from+repeatWindow], Timed: lead.Timed}
		if changes := len(window.changes().Notes); changes > 1 && changes <= minWindow {
			s.proposeExactly(window, guesses/(len(lead.Notes)-repeatWindow+1))
		}
	}
}

// proposeExactly follows up to quota transpositions of a few notes that have much the same rhythm.
func (s *playedSearch) proposeExactly(window Melody, quota int) {
	const maxPlaces, leastRhythm = 60_000, 0.6
	likeness, first, places := newLikeness(window), window.Notes[0], 0
	for slot := range s.catalog.Occurrences(s.catalog.Tree.Find(likeness.pitches)) {
		if places++; quota == 0 || places > maxPlaces {
			return
		}
		end := slot + len(window.Notes)
		pitches, onsets := s.notes.Pitches[slot:end], s.notes.Onsets[slot:end]
		if s.seeder.scope.hasSlot(uint32(slot)) && likeness.sameSteps(pitches) == len(pitches)-1 && likeness.rhythm(onsets) > leastRhythm {
			quota--
			s.follow(guess{slot: uint32(slot), time: float32(first.Start), shift: int(pitches[0]) - int(first.Pitch), pace: likeness.pace(onsets)})
		}
	}
}

const minPlayedPace, maxPlayedPace = 0.1, 10

// follow gives a new guess its quick test, and keeps it.
func (s *playedSearch) follow(g guess) {
	timed := s.query.Lead.Timed
	if timed && (g.pace < minPlayedPace || g.pace > maxPlayedPace) || !s.tried.add(uint64(g.slot)<<32|uint64(uint32(g.time*32))) {
		return
	}
	if line := s.catalog.LineAt(int(g.slot)); timed {
		g.found = followInTime(s.lead, s.catalog.AllNotes(s.catalog.FileOf(line)), s.notes.Onsets[g.slot], g)
	} else {
		g.found = followInOrder(s.lead, s.catalog.Line(line), int(g.slot)-s.catalog.FirstSlot(line), g)
	}
	s.guesses = append(s.guesses, g)
}
