package mixed

import (
	"melodyfind/internal/hear/chords"
	"melodyfind/internal/search"
	"melodyfind/internal/support/num"
	"melodyfind/internal/tree/sketch"
	"melodyfind/midi"
)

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
		if shift == g.shift {
			agreed++
		}
	}
	g.pace = float32((window[len(shifts)-1].Onset-window[0].Onset)/chords.Step) / float32(s.Line.Onset(at)-s.Line.Onset(first)+1)
	return g, agreed >= len(shifts)-1 && g.pace >= minPace && g.pace <= maxPace
}

// prior returns the log odds of a guess's key and tempo. Unlike singers, about half of all players keep to the written key.
func (g guess) prior() (odds float32) {
	const writtenKey, tempoCost = 2, 3
	if g.shift%octave == 0 {
		odds = writtenKey
	}
	return odds - tempoCost*num.Square(num.Log(g.pace/evenPace))
}
