package similar

import (
	"slices"

	"melodyfind/internal/search"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/tree"
	"melodyfind/internal/tree/sketch"
)

// window is a run of changes of pitch to look up.
type window struct {
	line     int
	position int
	changes  []uint8 // as many as the tree is deep, though only the first sketch.Notes have to agree
	steps    []sketch.Step
	weight   float32
	tune     float32 // how much it is the tune, from 0 to 1
}

// eachRun visits every run of sketch.Notes changes in a line. A line that is too short for one gives what it has.
func eachRun(notes catalog.Notes, visit func(changes []uint8, at []int32)) {
	changes, at := make([]uint8, 0, notes.Len()), make([]int32, 0, notes.Len())
	for i, p := range notes.Pitches {
		if i == 0 || p != notes.Pitches[i-1] {
			changes, at = append(changes, p), append(at, int32(i))
		}
	}
	for i := 0; i+sketch.Notes <= len(changes) || i == 0 && len(changes) >= search.MinWindow; i++ {
		visit(changes[i:min(i+tree.Depth, len(changes))], at[i:min(i+sketch.Notes, len(changes))])
	}
}

func intervalsKey(changes []uint8) (key uint64) {
	for i := 1; i < len(changes); i++ {
		key = key<<8 | uint64(changes[i]-changes[i-1])
	}
	return key
}

// windows returns the runs that are worth most, each once. Where there are too many, they overlap less.
func (w *work) windows(most int) []window {
	type run struct {
		line, position int
		changes        []uint8
		at             []int32
		weight, tune   float32
		times          int
	}
	var runs []run
	seen := map[uint64]int{}
	for line, from := range w.lines {
		position := 0
		eachRun(from.Notes, func(changes []uint8, at []int32) {
			r := run{line: line, position: position, changes: changes, at: at}
			position++
			for _, note := range at {
				r.tune += float32(from.Tune(int(note))) / float32(15*len(at))
			}
			r.weight = (0.4 + 0.6*r.tune) * variety(changes[:len(at)])
			key := intervalsKey(changes[:len(at)])
			first, ok := seen[key]
			if !ok {
				first, seen[key], runs = len(runs), len(runs), append(runs, r)
			}
			if r.times = runs[first].times; r.weight > runs[first].weight || r.weight == runs[first].weight && line == w.melody && runs[first].line != line {
				runs[first] = r
			}
			runs[first].times++
		})
	}
	// What returns is likelier to be in another version too.
	priority := func(r *run) float32 {
		return r.weight * [4]float32{1, 0.25, 0.5, 0.25}[r.position%4] * (1 + 0.25*float32(min(r.times-1, 2)))
	}
	// Equal runs are taken in a scattered order, so that those of a long work are not all from its start.
	scatter := func(r *run) uint32 { return uint32(r.position+1) * 0x9e3779b1 }
	order := make([]uint64, len(runs))
	for i := range runs {
		order[i] = uint64(1023-int(priority(&runs[i])*400))<<48 | uint64(scatter(&runs[i])>>16)<<32 | uint64(i)
	}
	slices.Sort(order)
	windows := make([]window, min(most, len(runs)))
	for i := range windows {
		r := runs[uint32(order[i])]
		windows[i] = window{line: r.line, position: r.position, changes: r.changes, weight: r.weight, tune: r.tune, steps: make([]sketch.Step, len(r.at)-1)}
		onsets := w.lines[r.line].Onsets
		for j := range windows[i].steps {
			windows[i].steps[j] = sketch.StepOf(r.changes[j], r.changes[j+1], onsets[r.at[j+1]]-onsets[r.at[j]])
		}
	}
	return windows
}

// variety is low for a scale, and for a run that goes to and fro among a few pitches.
func variety(changes []uint8) float32 {
	distinct, leaps, turns := 1, 0, 0
	for i := 1; i < len(changes); i++ {
		if !slices.Contains(changes[:i], changes[i]) {
			distinct++
		}
		if step := int(changes[i]) - int(changes[i-1]); step*step > 4 {
			leaps++
		}
		if i > 1 && changes[i] > changes[i-1] != (changes[i-1] > changes[i-2]) {
			turns++
		}
	}
	if leaps == 0 && turns <= 1 {
		return 0.3
	}
	return min(float32(distinct-1)/3, 1)
}
