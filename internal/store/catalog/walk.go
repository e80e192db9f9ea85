package catalog

import (
	"sort"
)

// Guide leads a walk down the tree, along as many branches as it likes.
type Guide struct {
	Length int // changes of pitch to walk; no more than Depth are
	// Allows reports whether to follow a branch, whose parent it has allowed. The values of the shape have only their order.
	Allows func(shape []uint8) bool
}

// ShapeOf returns the guide to the one shape of some changes of pitch.
func ShapeOf(changes []uint8) Guide {
	var labels [Depth]label
	for i := range min(len(changes), Depth) {
		labels[i] = labelOf(changes[:i+1])
	}
	return Guide{len(changes), func(shape []uint8) bool { return labelOf(shape) == labels[len(shape)-1] }}
}

// locus is a shape in the tree of one segment.
type locus struct {
	node  int // or notStored
	seeds [Tiers]span
	label label
}

const notStored = -1

func (l *locus) count() int { return int(l.seeds[0].Count) + int(l.seeds[1].Count) }

func (s *segment) root() locus {
	if s.flat != nil {
		return locus{node: notStored, seeds: [Tiers]span{{Count: uint32(s.flat.seeds.Len())}}}
	}
	split := s.nodes.At(0).Seeds[1]
	return locus{seeds: [Tiers]span{{0, split}, {split, uint32(s.slots.Len()) - split}}}
}

// walker walks the trees of a catalog, one after the other.
type walker struct {
	Guide
	catalog *Catalog
	stop    func(s *segment, at *locus, depth int) bool // early
	visit   func(s *segment, at *locus)

	shapes  [Depth + 1][Depth]uint8 // for each depth; a value is the number of lower ones
	pending []locus
	reader  *Reader
}

func (w *walker) run() {
	for _, s := range w.catalog.loaded {
		w.walk(s, s.root(), 0)
	}
}

func (w *walker) walk(s *segment, at locus, depth int) {
	if depth >= min(w.Length, Depth) || w.stop(s, &at, depth) {
		w.visit(s, &at)
		return
	}
	first := len(w.pending)
	w.pushBranches(s, at, depth)
	for i, end := first, len(w.pending); i < end; i++ {
		if branch := w.pending[i]; branch.label != ended && w.Allows(w.extend(depth, branch.label)) {
			w.walk(s, branch, depth+1)
		}
	}
	w.pending = w.pending[:first]
}

// extend returns the shape at a depth followed by one more value.
func (w *walker) extend(depth int, l label) []uint8 {
	shape, lower, equal := w.shapes[depth+1][:depth+1], uint8(l/2), uint8(l%2)
	for i, value := range w.shapes[depth][:depth] {
		shape[i] = value + bit(value >= lower+equal)
	}
	shape[depth] = lower
	return shape
}

func (w *walker) pushBranches(s *segment, at locus, depth int) {
	if at.node != notStored {
		rows := s.nodes.Slice(at.node, at.node+2)
		children := s.nodes.Slice(rows[0].firstChild(), rows[1].firstChild())
		for i, child := range children {
			branch := locus{node: rows[0].firstChild() + i, label: child.label()}
			for tier, first := range child.Seeds {
				end := at.seeds[tier].end()
				if i+1 < len(children) {
					end = children[i+1].Seeds[tier]
				}
				branch.seeds[tier] = span{first, end - first}
			}
			w.pending = append(w.pending, branch)
		}
		if len(children) > 0 {
			return
		}
	}
	if s.flat != nil && at.count() > fewSeeds {
		w.pending = append(w.pending, s.flat.branches(at, depth, func() []locus { return w.searchBranches(nil, s, at, depth) })...)
		return
	}
	w.pending = w.searchBranches(w.pending, s, at, depth)
}

// searchBranches finds the branches that are not stored, by binary search of the seeds and their notes.
func (w *walker) searchBranches(branches []locus, s *segment, at locus, depth int) []locus {
	if w.reader == nil {
		w.reader = w.catalog.NewReader()
	}
	labelAt := func(seed uint32) label {
		var room [Depth]uint8
		if changes := w.reader.Changes(room[:0], w.reader.MoveTo(s.slotOf(int(seed))), depth+1); len(changes) > depth {
			return labelOf(changes)
		}
		return ended
	}
	for rest := at; rest.count() > 0; {
		branch := locus{node: notStored, label: ended}
		for _, seeds := range rest.seeds {
			if seeds.Count > 0 {
				branch.label = min(branch.label, labelAt(seeds.First))
			}
		}
		for tier, seeds := range rest.seeds {
			count := uint32(sort.Search(int(seeds.Count), func(i int) bool { return labelAt(seeds.First+uint32(i)) > branch.label }))
			branch.seeds[tier], rest.seeds[tier] = span{seeds.First, count}, span{seeds.First + count, seeds.Count - count}
		}
		if branch.count() == 0 { // only the seeds of a damaged file of format 1 are out of order
			break
		}
		branches = append(branches, branch)
	}
	return branches
}

// Count returns how many seeds have a shape that a guide allows: its occurrences, less those that are echoes.
// Until the next compaction, the seeds of files that were removed count too.
func (c *Catalog) Count(guide Guide) (count int) {
	w := walker{Guide: guide, catalog: c}
	w.stop = func(*segment, *locus, int) bool { return false }
	w.visit = func(_ *segment, at *locus) { count += at.count() }
	w.run()
	return count
}
