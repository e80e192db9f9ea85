package sung

import "iter"

// markPassable lets a hum pass over the notes that are plainly less the tune than the best around them.
func (f *aligner) markPassable() {
	const plainly, leastCost, tuneCost = 0.15, 0.2, 2.5
	var best float32
	for i := range f.runs {
		best = max(best, f.runs[i].tune)
	}
	for i := range f.runs {
		if r := &f.runs[i]; r.tune < best-plainly {
			r.passCost = leastCost + tuneCost*r.tune/best
		}
	}
}

// step is a way to come to a note from an earlier one.
type step struct {
	from    int
	written int     // frames
	cost    float32 // of the notes between
}

// maxPassed is the most notes in a row that are passed over.
const maxPassed = 4

// stepsTo yields the ways to come to a note, from the one just before it on.
func (f *aligner) stepsTo(note int) iter.Seq[step] {
	return func(yield func(step) bool) {
		for s := (step{from: note - 1}); s.from >= max(note-1-maxPassed, 0); s.from-- {
			from := &f.runs[s.from]
			if s.written += from.written; s.written > maxWritten || !yield(s) || from.passCost == 0 {
				return
			}
			s.cost += from.passCost
		}
	}
}
