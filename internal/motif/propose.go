package motif

import (
	"cmp"
	"context"
	"math"
	"slices"

	"melodyfind/index"
	"melodyfind/midi"
)

// figure is some passages that have one shape and one rhythm.
type figure struct {
	length int
	starts []int32 // positions, by time; no two passages sound together
}

// passagesOf returns the passages of a figure, which are good until the next call.
func (s *search) passagesOf(f figure) []stretch {
	s.passages = s.passages[:0]
	for _, start := range f.starts {
		s.passages = append(s.passages, stretch{int(start), int(start) + f.length})
	}
	return s.passages
}

type proposal struct {
	figure
	kind Kind
	odds float64
}

const (
	// lengthsTried is how many lengths of figure there are, from the shortest on. What is longer is a section.
	lengthsTried = 29
	// mostProposals is how many of the best are kept.
	mostProposals = 10_000
	// mostVisits bounds the walk, in notes. A huge score is proposed from as much of its tune as that allows.
	mostVisits = 6_000_000
	// longestWait is the seconds between two notes beyond which they are no one figure.
	longestWait = 4
)

// bestProposals rates every figure that is heard twice or more, and returns the best first.
func (s *search) bestProposals(ctx context.Context) (best []proposal) {
	weakest := math.Inf(-1)
	byOdds := func(a, b proposal) int { return cmp.Compare(b.odds, a.odds) }
	w := walk{search: s, ctx: ctx, leafAt: make([]int32, len(s.notes))}
	for leaf := range s.notes {
		w.leafAt[s.position(s.tree.Leaf(leaf))] = int32(leaf)
	}
	w.found = func(f figure) {
		r := s.rate(s.passagesOf(f))
		odds := r.odds(&s.Weights[Figure])
		if s.WatchFigure != nil {
			for _, start := range f.starts {
				first, last := s.soundAt(int(start)), s.soundAt(int(start)+f.length-1)
				r.Occurrences = append(r.Occurrences, []midi.Note{{Start: first.start, End: last.end}})
			}
			s.WatchFigure(r)
		}
		if odds <= weakest {
			return
		}
		f.starts = slices.Clone(f.starts)
		if best = append(best, proposal{figure: f, odds: odds}); len(best) == 2*mostProposals {
			slices.SortStableFunc(best, byOdds)
			best, weakest = best[:mostProposals], best[mostProposals].odds
		}
	}
	w.descend(s.tree.Root(), s.startsToTry())
	slices.SortStableFunc(best, byOdds)
	for i := range best {
		best[i].kind = s.kindOf(best[i].figure)
	}
	return best
}

// walk goes down the tree, and parts the places under each shape by their rhythm.
type walk struct {
	*search
	ctx          context.Context
	leafAt       []int32      // by position
	found        func(figure) // its starts are good only during the call
	apart, spare []int32
}

// startsToTry returns positions by time, and the more tuneful first of those that sound together.
func (s *search) startsToTry() (starts []int32) {
	for position := range s.notes {
		if s.inOneVoice(position, position+s.MinNotes-1) && !s.inOutline(position) {
			starts = append(starts, int32(position))
		}
	}
	byTune := func(a, b int32) int { return cmp.Compare(s.soundAt(int(b)).tune, s.soundAt(int(a)).tune) }
	if most := mostVisits / (s.MinNotes + lengthsTried); len(starts) > most {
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
		if len(f.starts) < 2 || length == w.MinNotes && w.ctx.Err() != nil {
			return
		}
		if length >= w.MinNotes {
			w.found(f)
		}
	}
	if length+1 == w.MinNotes+lengthsTried {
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
		if len(w.apart) == 0 || w.notes[start].start > w.notes[int(w.apart[len(w.apart)-1])+length-1].start {
			w.apart = append(w.apart, start)
		}
	}
	return w.apart
}

// openingProposals proposes the ways to cut the start of the melody, and of the first line that has a song's title, in
// each voice that has them. The walk down the tree cannot propose a theme that never returns unaltered.
func (s *search) openingProposals() (proposals []proposal) {
	const short = 12           // notes: a longer one is cut only at a boundary
	const clearBoundary = 0.45 // one that nobody would miss
	firsts := slices.Clone(s.entrances)
	for _, t := range s.titles[:min(len(s.titles), 2)] {
		if at := slices.IndexFunc(s.voice(s.melody()), func(n note) bool { return n.start >= t.line-syllableSlack }); at >= 0 {
			firsts = append(firsts, s.voice(s.melody())[at].sound)
		}
	}
	known := map[string]bool{}
	for _, first := range firsts {
		for from := range s.positionsOf(first) {
			at := s.place(from)
			for to := from + 2; to-from < s.MinNotes+lengthsTried && s.inOneVoice(from, to-1) && s.notes[to-2].wait < longestWait; to++ {
				f := figure{to - from, []int32{int32(from)}}
				if f.length < s.MinNotes || f.length > short && s.boundary(to) < clearBoundary {
					continue
				}
				if pitches := string(s.tree.Sequence(at.Sequence)[at.Offset:][:f.length]); !known[pitches] {
					known[pitches], proposals = true, append(proposals, proposal{figure: f, kind: s.kindOf(f)})
				}
			}
		}
	}
	return proposals
}

// findEntrances returns the sounds with which the melody may be heard to begin: the highest that opens the piece,
// the first of its line, and the first of those that is likely the melody.
func (s *surface) findEntrances() []int32 {
	const likelyTune = 0.6
	line := s.voice(s.melody())
	highest := 0
	for id := 0; id < len(s.sounds) && s.sounds[id].moment == 0; id++ {
		if s.sounds[id].pitch > s.sounds[highest].pitch {
			highest = id
		}
	}
	likely := max(slices.IndexFunc(line, func(n note) bool { return s.sounds[n.sound].tune >= likelyTune }), 0)
	return []int32{int32(highest), line[0].sound, line[likely].sound}
}
