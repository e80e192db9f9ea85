package motif

import (
	"cmp"
	"context"
	"slices"

	"melodyfind/index"
)

// figure is some passages that have one shape and one rhythm.
type figure struct {
	length int
	starts []int32 // positions, by time; no two passages sound together
}

type proposal struct {
	figure
	theme    theme
	kind     Kind
	salience float64 // on its own
	gain     float64 // beside the motifs that had been chosen when it was last weighed
}

const (
	// lengthsTried is how many lengths of figure there are, from the shortest on. What is longer is a section.
	lengthsTried = 29
	// mostProposals is how many of the best are kept.
	mostProposals = 10_000
	// mostVisits bounds the walk, in notes. A huge score is proposed from as much of its tune as that allows.
	mostVisits = 6_000_000
)

// bestProposals rates every figure.
func (s *search) bestProposals(ctx context.Context) (best []*proposal) {
	weakest := 0.0
	s.propose(ctx, func(f figure) {
		salience := s.salience(f)
		if salience <= weakest {
			return
		}
		f.starts = slices.Clone(f.starts)
		if best = append(best, &proposal{figure: f, salience: salience}); len(best) == 2*mostProposals {
			slices.SortStableFunc(best, func(a, b *proposal) int { return cmp.Compare(b.salience, a.salience) })
			best, weakest = best[:mostProposals], best[mostProposals].salience
		}
	})
	for _, p := range best {
		p.theme, p.kind = s.themeOf(p.figure), s.kindOf(p.figure)
	}
	return best
}

// walk goes down the tree, and parts the places under each shape by their rhythm.
type walk struct {
	*search
	ctx          context.Context
	leafAt       []int32 // by position
	found        func(figure)
	apart, spare []int32
}

// propose calls found for each figure that is heard twice or more. Its starts are good only during the call.
func (s *search) propose(ctx context.Context, found func(figure)) {
	w := walk{search: s, ctx: ctx, found: found, leafAt: make([]int32, len(s.notes))}
	for leaf := range s.notes {
		w.leafAt[s.position(s.tree.Leaf(leaf))] = int32(leaf)
	}
	w.descend(s.tree.Root(), s.startsToTry())
}

// startsToTry returns positions by time, and the more tuneful first of those that sound together.
func (s *search) startsToTry() (starts []int32) {
	for position := range s.notes {
		if s.inOneVoice(position, position+s.minNotes-1) && !s.inOutline(position) {
			starts = append(starts, int32(position))
		}
	}
	byTune := func(a, b int32) int { return cmp.Compare(s.soundAt(int(b)).tune, s.soundAt(int(a)).tune) }
	if most := mostVisits / (s.minNotes + lengthsTried); len(starts) > most {
		slices.SortStableFunc(starts, byTune)
		starts = starts[:most]
	}
	slices.SortFunc(starts, func(a, b int32) int {
		if later := s.soundAt(int(a)).moment - s.soundAt(int(b)).moment; later != 0 {
			return int(later)
		}
		return cmp.Or(byTune(a, b), int(s.notes[a].sound-s.notes[b].sound), int(a-b))
	})
	return starts
}

// descend visits what lies below a shape, for some of its places that have one rhythm.
func (w *walk) descend(shape index.Locus, starts []int32) {
	length := shape.Length()
	if length > 1 {
		f := figure{length, w.keepApart(starts, length)}
		if len(f.starts) < 2 || length == w.minNotes && w.ctx.Err() != nil {
			return
		}
		if length >= w.minNotes {
			w.found(f)
		}
	}
	if length+1 == w.minNotes+lengthsTried {
		return
	}
	for branch := range w.tree.Branches(shape) {
		first, end := branch.Leaves()
		below := w.take(&starts, func(start int32) bool { return first <= int(w.leafAt[start]) && int(w.leafAt[start]) < end })
		if length == 0 {
			w.descend(branch, below)
			continue
		}
		last := int32(length - 1)
		for len(below) > 1 {
			wait := w.notes[below[0]+last].wait
			alike := w.take(&below, func(start int32) bool { return sameWait(wait, w.notes[start+last].wait) })
			if len(alike) > 1 && wait < longestWait {
				w.descend(branch, alike)
			}
		}
	}
}

// longestWait is the seconds between two notes beyond which they are no one figure.
const longestWait = 4

// take removes the starts that are wanted and returns them. Both lists stay in order.
func (w *walk) take(starts *[]int32, wanted func(int32) bool) []int32 {
	taken := (*starts)[:0]
	w.spare = w.spare[:0]
	for _, start := range *starts {
		if wanted(start) {
			taken = append(taken, start)
		} else {
			w.spare = append(w.spare, start)
		}
	}
	*starts = (*starts)[len(taken):]
	copy(*starts, w.spare)
	return taken
}

// keepApart leaves out each passage that starts before the one before it is over.
func (w *walk) keepApart(starts []int32, length int) []int32 {
	w.apart = w.apart[:0]
	for _, start := range starts {
		if len(w.apart) > 0 {
			before := int(w.apart[len(w.apart)-1])
			if w.notes[start].start <= w.notes[before+length-1].start {
				continue
			}
		}
		w.apart = append(w.apart, start)
	}
	return w.apart
}
