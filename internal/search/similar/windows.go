package similar

import (
	"cmp"
	"slices"

	"melodyfind/internal/store/catalog"
	"melodyfind/internal/tree"
	"melodyfind/internal/tree/sketch"
	"melodyfind/pitch"
)

// window is sketch.Notes changes of pitch in one of a score's lines, or all that a shorter line has.
type window struct {
	line, position int
	changes        []uint8 // and those after it, as far as the tree is deep
	notes          []int32 // of the line, at which its own changes are
	tune           float32 // from 0 to 1
	weight         float32 // of its vote
	times          int     // that the score has its intervals
}

// windowsIn returns the window that starts at each change of a line.
func windowsIn(line catalog.Notes) (windows []window) {
	var changes []uint8
	var notes []int32
	for i, p := range line.Pitches {
		if i == 0 || p != line.Pitches[i-1] {
			changes, notes = append(changes, p), append(notes, int32(i))
		}
	}
	for i := 0; i+sketch.Notes <= len(changes) || i == 0 && len(changes) >= tree.MinWindow; i++ {
		windows = append(windows, window{position: i, changes: changes[i:min(i+tree.Depth, len(changes))], notes: notes[i:min(i+sketch.Notes, len(notes))]})
	}
	return windows
}

// intervals packs a window's intervals, a byte each.
func (w *window) intervals() (packed uint64) {
	for i := 1; i < len(w.notes); i++ {
		packed = packed<<8 | uint64(w.changes[i]-w.changes[i-1])
	}
	return packed
}

// windows returns those that are worth most, and of several with the same intervals only the weightiest.
func (s *score) windows(most int) (windows []window) {
	placeOf := map[uint64]int{}
	for line, from := range s.lines {
		for _, w := range windowsIn(from.Notes) {
			for _, note := range w.notes {
				w.tune += float32(from.Tune(int(note))) / float32(pitch.MaxTune*len(w.notes))
			}
			w.line, w.weight = line, (plainWorth+(1-plainWorth)*w.tune)*variety(w.changes[:len(w.notes)])
			at, seen := placeOf[w.intervals()]
			if !seen {
				at, placeOf[w.intervals()], windows = len(windows), len(windows), append(windows, w)
			}
			kept := &windows[at]
			if w.times = kept.times; w.weight > kept.weight || w.weight == kept.weight && line == s.melody && kept.line != line {
				*kept = w
			}
			kept.times++
		}
	}
	slices.SortStableFunc(windows, func(a, b window) int { return cmp.Or(b.priority()-a.priority(), a.scatter()-b.scatter()) })
	return windows[:min(most, len(windows))]
}

// priority prefers every fourth window, so that a few overlap little, and what returns, as another version is likelier to have it.
func (w *window) priority() int {
	const levels, forEachReturn, mostReturns = 400, 0.25, 2
	spacing := [...]float32{1, 0.25, 0.5, 0.25}[w.position%4]
	return int(w.weight * spacing * (1 + forEachReturn*float32(min(w.times-1, mostReturns))) * levels)
}

// scatter orders windows of one priority, so that those of a long score are not all from its start.
func (w *window) scatter() int {
	const goldenRatio = 0x9e3779b1
	return int(uint32(w.position+1) * goldenRatio >> 16)
}

// lookup returns the window as the tree takes it.
func (w *window) lookup(onsets []uint32, limits sketch.Limits) tree.Window {
	steps := make([]sketch.Step, len(w.notes)-1)
	for i := range steps {
		steps[i] = sketch.StepOf(w.changes[i], w.changes[i+1], onsets[w.notes[i+1]]-onsets[w.notes[i]])
	}
	return tree.Window{Guide: tree.ShapeOf(w.changes), Probe: sketch.NewProbe(steps, w.position, limits)}
}

// variety is low for a scale, and for a window that goes to and fro among a few pitches.
func variety(changes []uint8) float32 {
	const ofScale, enoughPitches = 0.3, 4
	distinct, leaps, turns := 1, 0, 0
	for i := 1; i < len(changes); i++ {
		if !slices.Contains(changes[:i], changes[i]) {
			distinct++
		}
		if isLeap(int(changes[i]) - int(changes[i-1])) {
			leaps++
		}
		if i > 1 && changes[i] > changes[i-1] != (changes[i-1] > changes[i-2]) {
			turns++
		}
	}
	if leaps == 0 && turns <= 1 {
		return ofScale
	}
	return min(float32(distinct-1)/(enoughPitches-1), 1)
}

func isLeap(semitones int) bool { return semitones > 2 || semitones < -2 }
