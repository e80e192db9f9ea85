package played

import (
	"cmp"
	"context"
	"sort"

	"melodyfind/internal/search"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/num"
	"melodyfind/internal/tree/sketch"
	"melodyfind/midi"
)

// guess is a seed's claim that a moment of a performance is a note of a line, in some key and tempo.
type guess struct {
	slot  int
	time  float32 // seconds into the query
	pace  float32 // seconds of the query for each second of the line
	shift int     // semitones from the query to the line
}

// Propose looks up each window of each line, and follows each hit through the query.
func (s *engine) Propose(ctx context.Context, number int) error {
	const anywhere, nearStart, openingWindows = 2, 40, 4
	round := rounds[number]
	windows := s.windows(s.query.Lead.Notes, s.query.open(), round.window, anywhere)
	for _, line := range s.query.Lines {
		windows = append(windows, s.windows(line, nil, round.window, anywhere)...)
	}
	quota := round.guesses / max(len(windows), 4)
	if !s.query.Lead.Timed && round.window > search.MinWindow {
		// Without rhythm a short window is everywhere, but it is mostly openings that are typed.
		openings := s.windows(s.query.Lead.Notes, s.query.open(), search.MinWindow, nearStart)
		windows = append(windows, openings[:min(len(openings), openingWindows)]...)
	}
	if round.repeats {
		s.proposeRepeats(round.guesses)
	}
	return s.EachNewSeed(ctx, windows, quota, func(slot int, window []search.Change) {
		if g, ok := s.guessAt(slot, window); ok {
			s.test(g)
		}
	})
}

func (s *engine) windows(notes []midi.Note, open []bool, length int, positionLimit uint8) (windows []search.Window) {
	limits := sketch.Limits{Interval: 10, Position: positionLimit, Tune: 3}
	if s.query.Lead.Timed {
		limits.Time = 6
	}
	var changes []search.Change
	var openChanges []bool
	for i, note := range notes {
		if i == 0 || note.Pitch != notes[i-1].Pitch {
			changes = append(changes, search.Change{Onset: note.Start, Pitch: float64(note.Pitch)})
			openChanges = append(openChanges, open != nil && open[i])
		}
	}
	for i := 0; i+search.MinWindow <= len(changes); i++ {
		windows = append(windows, search.OpenWindow(changes[i:min(i+length, len(changes))], openChanges[i+1:], i, limits))
	}
	return windows
}

// guessAt takes the key and the tempo from the middle of three, which is right even if one note is wrong.
func (s *engine) guessAt(slot int, window []search.Change) (g guess, ok bool) {
	var shifts [search.MinWindow - 1]int
	var paces [search.MinWindow - 1]float32
	var tempo search.PaceMeter
	for i, at := 0, s.Line.MoveTo(slot); i < len(shifts); i++ {
		next := s.Line.NextChange(at)
		if next == s.Line.Len() {
			return g, false
		}
		played, written := float32(window[i+1].Onset-window[i].Onset), search.SecondsBetween(s.Line.Onset(at), s.Line.Onset(next))
		shifts[i], paces[i] = int(s.Line.Pitch(at))-int(window[i].Pitch), played/max(written, 0.001)
		if s.anyOctave {
			shifts[i] = shifts[0] + (shifts[i]-shifts[0]+126)%12 - 6
		}
		tempo.Add(played, written)
		at = next
	}
	return guess{slot: slot, time: float32(window[0].Onset), shift: middleOf(shifts), pace: (tempo.Pace() + middleOf(paces)) / 2}, true
}

func middleOf[T cmp.Ordered](v [3]T) T { return max(min(v[0], v[1]), min(max(v[0], v[1]), v[2])) }

func (s *engine) proposeRepeats(guesses int) {
	const repeatWindow = 6 // notes that are looked up, as they are, where a melody mostly repeats them
	lead := s.query.Lead
	for from := 0; from+repeatWindow <= len(lead.Notes); from++ {
		window := search.Melody{Notes: lead.Notes[from : from+repeatWindow], Timed: lead.Timed}
		if changes := len(window.Changes().Notes); changes > 1 && changes <= search.MinWindow {
			s.proposeExactly(window, guesses/(len(lead.Notes)-repeatWindow+1))
		}
	}
}

// proposeExactly follows up to quota transpositions of a few notes that have much the same rhythm.
func (s *engine) proposeExactly(window search.Melody, quota int) {
	const maxPlaces, leastRhythm = 60_000, 0.6
	scorer, first := search.NewShapeScorer(window, 0), window.Notes[0]
	pattern := search.TransposedPattern(scorer.Pitches)
	pattern.Some(s.Catalog, s.Within, maxPlaces, func(line *catalog.Reader, note int) bool {
		if pitches, onsets := line.Passage(note, note+len(window.Notes)); scorer.Rhythm(onsets) > leastRhythm {
			quota--
			s.test(guess{slot: line.Slot(note), time: float32(first.Start), shift: int(pitches[0]) - int(first.Pitch), pace: scorer.Pace(onsets)})
		}
		return quota > 0
	})
}

// ProposeEcho tests a guess again where its passage comes back, which may be in another key.
func (s *engine) ProposeEcho(g guess, echo int) {
	g.shift -= int(s.Line.Pitch(s.Line.MoveTo(g.slot)))
	g.shift += int(s.Line.Pitch(s.Line.MoveTo(echo)))
	g.slot = echo
	s.test(g)
}

// test gives a new guess its quick test, and keeps it.
func (s *engine) test(g guess) {
	const minPace, maxPace = 0.1, 10
	timed := s.query.Lead.Timed
	if timed && (g.pace < minPace || g.pace > maxPace) || !s.Tried.Add(uint64(g.slot)<<24^uint64(g.time*32)) {
		return
	}
	var found float32 // how many notes of the lead bear it out
	if note := s.Line.MoveTo(g.slot); timed {
		s.score.OpenAll(s.Line.File())
		found = followInTime(s.lead, s.score, s.Line.Onset(note), g)
	} else {
		found = followInOrder(s.lead, s.Line, note, g)
	}
	s.Keep(g, g.slot, float32(len(s.lead))+opensLine-found)
}

// The quick test follows a guess: it walks outwards from it, note by note, and counts the notes that are
// where they should be. It never goes back on a choice, and gives up after a few misses in a row.

const maxMissesInARow = 4

// indexAt returns the first note of a query that is not before a time, or else its last.
func indexAt(query []struck, time float32) int {
	return sort.Search(len(query)-1, func(i int) bool { return query[i].time >= time })
}

// followInTime looks for each note among all those of a score, at the time that the last one found predicts.
func followInTime(query []struck, all *catalog.Reader, onset uint32, g guess) (found float32) {
	anchor := indexAt(query, g.time)
	start := all.Search(onset)
	toScore := 1000 / g.pace
	for _, step := range [...]int{1, -1} {
		last, lastOnset, cursor, misses := struck{time: g.time, cut: query[anchor].cut}, float32(onset), start, 0
		for i := anchor + min(step, 0); i >= 0 && i < len(query) && misses < maxMissesInARow; i += step {
			wait, cut := query[i].time-last.time, query[i].cut-last.cut
			expected, allowed := lastOnset+wait*toScore, (0.06+search.TempoSlack*num.Abs(wait)+num.Abs(cut))*toScore
			for cursor > 0 && float32(all.Onset(cursor-1)) >= expected-allowed {
				cursor--
			}
			for cursor < all.Len() && float32(all.Onset(cursor)) < expected-allowed {
				cursor++
			}
			nearest, off := -1, allowed
			for j := cursor; j < min(all.Len(), cursor+maxFollowed) && float32(all.Onset(j)) <= expected+off; j++ {
				if query[i].offFrom(int(all.Pitch(j))-g.shift) == 0 && num.Abs(float32(all.Onset(j))-expected) <= off {
					nearest, off = j, num.Abs(float32(all.Onset(j))-expected)
				}
			}
			if misses++; nearest >= 0 {
				found += 1 - 0.5*off/allowed
				last, lastOnset, misses = query[i], float32(all.Onset(nearest)), 0
			}
		}
	}
	return found
}

// maxFollowed bounds the notes looked at for each of the query's, in scores that are solid with them.
const maxFollowed = 64

// opensLine is what it is worth, in notes, that a query without rhythm starts where its line does.
const opensLine = 2

// followInOrder looks for each note, in any octave, in one line, just after the last one found.
func followInOrder(query []struck, line *catalog.Reader, start int, g guess) (found float32) {
	anchor := indexAt(query, g.time)
	for _, step := range [...]int{1, -1} {
		misses, at := 0, start+min(step, 0)
		has := func(i, j int) bool {
			return i >= 0 && i < len(query) && j >= 0 && j < line.Len() && (int(line.Pitch(j))-query[i].pitch-g.shift)%12 == 0
		}
		for i := anchor + min(step, 0); i >= 0 && i < len(query) && misses < maxMissesInARow; i, at = i+step, at+step {
			switch {
			case has(i, at):
				found, misses = found+1, 0
			case has(i+step, at+step): // a wrong note
			case has(i, at+step): // a note left out
				found, at = found+0.5, at+step
			case has(i, at+2*step) && has(i+step, at+3*step): // an ornament left out
				found, at = found+0.4, at+2*step
			case has(i+step, at): // a note too many
				at -= step
			default:
				misses++
			}
		}
		if step < 0 && at < 1 {
			found += opensLine
		}
	}
	return found
}
