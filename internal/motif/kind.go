package motif

import "melodyfind/index"

// Kind sets plain passagework apart from melody.
type Kind string

// All kinds but Melodic are ranked last.
const (
	Melodic      Kind = "melodic"
	RepeatedNote Kind = "repeated note"
	Trill        Kind = "trill"
	Scale        Kind = "scale"
	Loop         Kind = "loop"
)

const widestStep = 2 // semitones

// markLoops notes where a run plays the very same notes for the third time or more.
func (s *surface) markLoops() {
	const longestPeriod, slowestLoop = 12, 8 // notes; seconds, beyond which it is a ground and no passagework
	for r := range s.runs(index.NewSquares(s.lca), 1) {
		if r.length < 3*r.period {
			continue
		}
		if r.period <= longestPeriod {
			for i, first := r.start, s.figureStart(r); i < r.start+r.length; i++ {
				if n := &s.notes[i]; n.period == 0 {
					n.period, n.turns = uint8(r.period), (i-first)%r.period == 0
				}
			}
		}
		streak, slow := 0, s.notes[r.start+r.period].start-s.notes[r.start].start > slowestLoop
		for i := r.start + r.period; i < r.start+r.length && !slow; i++ {
			n, before := &s.notes[i], s.notes[i-r.period]
			if n.pitch != before.pitch || streak > 0 && !sameWait(s.notes[i-1].wait, s.notes[i-1-r.period].wait) {
				streak = 0
				continue
			}
			streak++
			n.looped = n.looped || streak > max(r.period, 3)
		}
	}
}

// kindOf tells passagework by its own notes. A tune may move like a scale, but not in even notes as well.
func (s *search) kindOf(f figure) Kind {
	var repeats, turns, steps, even int
	start := int(f.starts[0])
	for i := start; i < start+f.length-1; i++ {
		now := s.interval(i)
		if now == 0 {
			repeats++
		}
		if i == start {
			continue
		}
		if before := s.interval(i - 1); now != 0 && before == -now {
			turns++
		} else if before*now > 0 && max(abs(before), abs(now)) <= widestStep {
			steps++
		}
		if sameWait(s.notes[i-1].wait, s.notes[i].wait) {
			even++
		}
	}
	switch {
	case nearlyAll(repeats, f.length-1):
		return RepeatedNote
	case nearlyAll(turns, f.length-2):
		return Trill
	case nearlyAll(steps, f.length-2) && nearlyAll(even, f.length-2):
		return Scale
	case s.rate(s.passagesOf(f)).isLoop():
		return Loop
	}
	return Melodic
}

// isLoop asks more turns of a melody than of an accompaniment.
func (r Rated) isLoop() bool {
	return r.Traits[looped] >= 0.4 && (r.Traits[tuneful] < 0.5 || r.Traits[looped] >= 0.75)
}

func nearlyAll(some, all int) bool { return some > 0 && 5*some >= 4*all }
