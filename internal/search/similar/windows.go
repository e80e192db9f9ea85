package similar

import (
	"cmp"
	"slices"

	"melodyfind/internal/tree"
	"melodyfind/internal/tree/sketch"
	"melodyfind/pitch"
)

// window is sketch.Notes changes of pitch in one of a score's lines, or all that a shorter line has.
type window struct {
	changes  []change // and those after it, as far as the tree is deep
	tune     float32  // from 0 to 1
	weight   float32  // of its vote
	times    int      // that the score has its intervals
	priority int
}

// windows returns those that are worth most, and of several with the same intervals only the first.
func (s *score) windows(most int) (windows []window) {
	placeOf := map[uint64]int{}
	for i, c := range s.changes {
		if c.left+1 < sketch.Notes && (c.position > 0 || c.left+1 < tree.MinWindow) {
			continue
		}
		changes := s.changes[i:][:min(c.left+1, tree.Depth)]
		own, intervals, tune := changes[:min(len(changes), sketch.Notes)], uint64(0), 0
		for _, c := range own {
			intervals, tune = intervals<<8|uint64(c.pitch-own[0].pitch), tune+int(c.tune)
		}
		if at, seen := placeOf[intervals]; seen {
			windows[at].times++
			continue
		}
		w := window{changes: changes, tune: float32(tune) / float32(pitch.MaxTune*len(own)), times: 1}
		w.weight = (plainWorth + (1-plainWorth)*w.tune) * variety(own)
		placeOf[intervals], windows = len(windows), append(windows, w)
	}
	for i := range windows {
		windows[i].prioritize()
	}
	slices.SortFunc(windows, func(a, b window) int { return cmp.Compare(b.priority, a.priority) })
	return windows[:min(most, len(windows))]
}

// prioritize prefers every fourth window, so that a few overlap little, and what returns, as another version is likelier
// to have it. Windows that tie are scattered, so that those of a long score are not all from its start.
func (w *window) prioritize() {
	const levels, forEachReturn, mostReturns = 400, 0.25, 2
	position := w.changes[0].position
	spacing := [...]float32{1, 0.25, 0.5, 0.25}[position%4]
	w.priority = int(w.weight*spacing*(1+forEachReturn*float32(min(w.times-1, mostReturns)))*levels)<<16 - int(uint64(position+1)*goldenRatio>>48)
}

// lookup returns some changes as the tree takes them.
func lookup(changes []change, limits sketch.Limits) tree.Window {
	pitches, steps := make([]uint8, len(changes)), make([]sketch.Step, min(len(changes), sketch.Notes)-1)
	for i, c := range changes {
		if pitches[i] = c.pitch; i < len(steps) {
			steps[i] = sketch.StepOf(c.pitch, changes[i+1].pitch, changes[i+1].onset-c.onset)
		}
	}
	return tree.Window{Guide: tree.ShapeOf(pitches), Probe: sketch.NewProbe(steps, int(changes[0].position), limits)}
}

// variety is low for a scale, and for changes that go to and fro among a few pitches.
func variety(changes []change) float32 {
	const ofScale, enoughPitches = 0.3, 4
	var seen [128]bool
	distinct, leaps, turns := 0, 0, 0
	for i, c := range changes {
		if !seen[c.pitch%128] {
			seen[c.pitch%128], distinct = true, distinct+1
		}
		if i > 0 && isLeap(int(c.pitch)-int(changes[i-1].pitch)) {
			leaps++
		}
		if i > 1 && c.pitch > changes[i-1].pitch != (changes[i-1].pitch > changes[i-2].pitch) {
			turns++
		}
	}
	if leaps == 0 && turns <= 1 {
		return ofScale
	}
	return min(float32(distinct-1)/(enoughPitches-1), 1)
}

func isLeap(semitones int) bool { return semitones > 2 || semitones < -2 }
