package mixed

import (
	"melodyfind/internal/hear"
	"melodyfind/internal/hear/chords"
	"melodyfind/internal/search"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/num"
	"melodyfind/internal/tree/sketch"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// linesOf returns the lines in which a mix is looked up, as no one of them is often right for long. The lead is cut
// into notes finely and broadly. The other lines find music that has no one lead, such as a fugue.
func linesOf(m *hear.Mix) (lines [][]midi.Note) {
	const keenToll, waryToll = 0.12, 0.28 // the one finds soft notes, and the other passes over false ones
	leads := []pitch.Track{m.Instrument.Track()}
	if m.HasSinger() {
		leads = append(leads, m.Voice.Track())
	}
	for _, track := range leads {
		for _, cost := range [...]float64{0.02, 0.07, 0.2} {
			lines = append(lines, m.Line(track, cost))
		}
	}
	for _, register := range [...]float64{0.97, 0.8, 0.55, 0.3, 0.05} {
		near := m.Register(register)
		lines = append(lines, m.Follow(near), chords.Voice(m.Notes, near, keenToll), chords.Voice(m.Notes, near, waryToll))
	}
	return lines
}

// guess is a seed's claim that a frame of the recording is a note of a line, in some key and tempo.
type guess struct {
	slot  int
	frame int32
	pace  float32 // frames of the recording for each millisecond of the score
	shift int32   // semitones from the recording to the score
	worth float32 // by the last test that it had
}

const (
	// evenPace is that of a recording in the score's own tempo.
	evenPace         = float32(0.001 / chords.Step)
	minPace, maxPace = evenPace / 3, evenPace * 4
)

// windowsOf returns the windows of the lines, and once only those that several have in common.
func windowsOf(lines [][]midi.Note, length int) (windows []search.Window) {
	const sameStart = 0.125 // seconds
	limits, seen := sketch.Limits{Interval: 12, Time: 6}, map[[longWindow + 1]int]bool{}
	for _, line := range lines {
		var changes []search.Change
		for _, note := range (search.Melody{Notes: line}).Changes().Notes {
			changes = append(changes, search.Change{Onset: note.Start, Pitch: float64(note.Pitch)})
		}
		for _, window := range search.WindowsOf(changes, length, 1, limits, search.Slack{}) {
			key := [longWindow + 1]int{longWindow: int(window.Changes[0].Onset / sameStart)}
			for i, change := range window.Changes {
				key[i] = int(change.Pitch)
			}
			if !seen[key] && (len(window.Changes) == length || len(changes) < length) {
				seen[key], windows = true, append(windows, window)
			}
		}
	}
	return windows
}

func (s *soundSearch) isNew(g guess) bool {
	return s.Tried.Add(uint64(g.slot)<<24 ^ uint64(g.frame/4)<<8 ^ uint64(uint8(g.shift)))
}

// guessAt takes the key and the tempo from the first notes of a window. It fails unless nearly all agree on the key.
func (s *soundSearch) guessAt(slot int, window []search.Change) (g guess, ok bool) {
	var shifts [search.MinWindow]int32
	first := s.Line.MoveTo(slot)
	at := first
	for i := range shifts {
		if i > 0 {
			if at = s.Line.NextChange(at); at == s.Line.Len() {
				return g, false
			}
		}
		shifts[i] = int32(s.Line.Pitch(at)) - int32(window[i].Pitch)
	}
	g = guess{slot: slot, frame: int32(window[0].Onset/chords.Step + 0.5), shift: shifts[0]}
	if shifts[1] == shifts[2] {
		g.shift = shifts[1]
	}
	agreed := 0
	for _, shift := range shifts {
		agreed += int(num.Bit(shift == g.shift))
	}
	g.pace = float32((window[len(shifts)-1].Onset-window[0].Onset)/chords.Step) / float32(s.Line.Onset(at)-s.Line.Onset(first)+1)
	return g, agreed >= len(shifts)-1 && g.pace >= minPace && g.pace <= maxPace
}

// prior returns the log odds of a guess's key and tempo. Unlike singers, about half of all players keep to the written key.
func (g guess) prior() float32 {
	const writtenKey, tempoCost = 2, 3
	return writtenKey*num.OneIf(g.shift%octave == 0) - tempoCost*num.Square(num.Log(g.pace/evenPace))
}

// testLine gives a guess its worth by its line alone.
func (s *soundSearch) testLine(g guess) guess {
	g.worth = s.ofLine.follow(s.Line, s.Line.MoveTo(g.slot), g) + g.prior()
	return g
}

// testScore weighs a guess that has had testLine by all the notes of its score as well.
// They can take little from it, since the recording may be of another arrangement.
func (s *soundSearch) testScore(g guess) guess {
	const kept = 0.7
	onset := s.Line.Onset(s.Line.MoveTo(g.slot))
	s.score.OpenAll(s.Line.File())
	g.worth = (g.worth + max(s.ofScore.follow(s.score, s.score.Search(onset), g)+g.prior(), kept*g.worth)) / 2
	return g
}

// follow walks outwards from a guess, chord by chord, and takes for each the best frame near where the last
// one puts it. It never goes back on a choice, and gives up once it has lost more than chance would explain.
func (e *evidence) follow(notes *catalog.Reader, start int, g guess) (worth float32) {
	const giveUp, maxReach = 4, 24 // worth, and frames either way
	var c chord
	var room [2*maxReach + 1]float32
	for _, step := range [...]int{1, -1} {
		frame, pace, onset := float32(g.frame), g.pace, notes.Onset(start)
		var total, best float32
		for at, left := start+min(step, 0), e.frames; at >= 0 && at < notes.Len() && left > 0 && total > best-giveUp; left-- {
			at = c.read(notes, at, step, &g)
			wait := float32(int(c.onset)-int(onset)) * pace
			expected, slack := frame+wait, slackOf(wait)
			reach := min(int(1.6*slack), maxReach, 1+int(num.Abs(wait)/2))
			from, to := max(int(expected+0.5)-reach, 0), min(int(expected+0.5)+reach+1, e.frames)
			if from >= to {
				break
			}
			gains := room[:to-from]
			e.gains(gains, &c, from)
			gain, off := float32(hopeless), float32(0)
			for i := range gains {
				late := float32(from+i) - expected
				if net := gains[i] - timingCost(late, slack); net > gain {
					gain, off = net, late
				}
			}
			// The seed's tempo rests on four notes, so it is corrected twice as fast as in an alignment.
			frame, onset, pace = expected+off, c.onset, paceAfter(pace, wait, 2*off)
			if total += gain; total > best {
				best = total
			}
		}
		worth += best
	}
	return worth
}
