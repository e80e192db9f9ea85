package tree

import (
	"sort"

	"melodyfind/internal/support/num"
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

// span is a range of a tree's seeds.
type span struct{ first, end uint32 }

func (s span) count() int { return int(s.end - s.first) }

// locus is a shape in one tree.
type locus struct {
	node  int // or notStored
	seeds [tiers]span
	label label
	depth uint8
}

const notStored = -1

func (l *locus) count() int { return l.seeds[0].count() + l.seeds[1].count() }

func (t *Tree) root() locus {
	split := t.nodes.At(0).Seeds[1]
	return locus{seeds: [tiers]span{{0, split}, {split, uint32(t.slots.Len())}}}
}

// cluster is seeds that lie side by side in one tree.
type cluster struct {
	tree *Tree
	span
}

// walker walks the trees of a forest, one after the other.
type walker struct {
	forest *Forest
	notes  Notes
	found  [tiers][]cluster

	guide    Guide
	shortest int                     // changes that are walked in any case
	few      int                     // seeds below a point at which to stop after those
	shapes   [Depth + 1][Depth]uint8 // for each depth; a value is the number of lower ones
	pending  []locus
}

func (f *Forest) newWalker() walker { return walker{forest: f, notes: f.NewNotes()} }

// gather finds the seeds below every point that a guide leads to. After the shortest walk it stops where no more than a
// crowd of seeds are left over all the trees, or few in one, so some of them may not have an allowed shape.
func (w *walker) gather(guide Guide, shortest, crowd int) {
	w.guide, w.shortest, w.found = guide, shortest, [tiers][]cluster{w.found[0][:0], w.found[1][:0]}
	all := 0
	for _, t := range w.forest.Trees {
		root := t.root()
		all += root.count()
	}
	for _, t := range w.forest.Trees {
		root := t.root()
		w.few = max(fewSeeds, int(float64(crowd)*float64(root.count())/float64(max(all, 1))))
		w.walk(t, root)
	}
}

func (w *walker) walk(t *Tree, at locus) {
	if depth := int(at.depth); depth >= min(w.guide.Length, Depth) || depth >= w.shortest && at.count() <= w.few {
		w.keep(t, at)
		return
	}
	first := len(w.pending)
	w.pushBranches(t, at)
	for i, end := first, len(w.pending); i < end; i++ {
		if branch := w.pending[i]; branch.label != ended && w.guide.Allows(w.extend(at.depth, branch.label)) {
			w.walk(t, branch)
		}
	}
	w.pending = w.pending[:first]
}

func (w *walker) keep(t *Tree, at locus) {
	for tier, seeds := range at.seeds {
		if found := w.found[tier]; len(found) > 0 && found[len(found)-1].tree == t && found[len(found)-1].end == seeds.first {
			found[len(found)-1].end = seeds.end
		} else if seeds.count() > 0 {
			w.found[tier] = append(found, cluster{t, seeds})
		}
	}
}

func (w *walker) count(tier int) (seeds int) {
	for _, c := range w.found[tier] {
		seeds += c.count()
	}
	return seeds
}

// extend returns the shape at a depth followed by one more value.
func (w *walker) extend(depth uint8, l label) []uint8 {
	shape, lower, equal := w.shapes[depth+1][:depth+1], uint8(l/2), uint8(l%2)
	for i, value := range w.shapes[depth][:depth] {
		shape[i] = value + num.Bit(value >= lower+equal)
	}
	shape[depth] = lower
	return shape
}

func (w *walker) pushBranches(t *Tree, at locus) {
	if at.node != notStored {
		rows := t.nodes.Slice(at.node, at.node+2)
		children := t.nodes.Slice(rows[0].firstChild(), rows[1].firstChild())
		for i, child := range children {
			branch := locus{node: rows[0].firstChild() + i, label: child.label(), depth: at.depth + 1}
			for tier, first := range child.Seeds {
				if branch.seeds[tier] = (span{first, at.seeds[tier].end}); i+1 < len(children) {
					branch.seeds[tier].end = children[i+1].Seeds[tier]
				}
			}
			w.pending = append(w.pending, branch)
		}
		if len(children) > 0 {
			return
		}
	}
	w.pending = w.searchBranches(w.pending, t, at)
}

// searchBranches finds the branches that are not stored, by binary search of the seeds and their notes.
func (w *walker) searchBranches(branches []locus, t *Tree, at locus) []locus {
	length := int(at.depth) + 1
	labelAt := func(seed uint32) label {
		// The next shape is not yet known, so its room is free.
		if changes := w.notes.ChangesAt(w.shapes[length][:0], t.slotOf(seed), length); len(changes) == length {
			return labelOf(changes)
		}
		return ended
	}
	for rest := at; rest.count() > 0; {
		branch := locus{node: notStored, label: ended, depth: at.depth + 1}
		for _, seeds := range rest.seeds {
			if seeds.count() > 0 {
				branch.label = min(branch.label, labelAt(seeds.first))
			}
		}
		for tier, seeds := range rest.seeds {
			end := seeds.first + uint32(sort.Search(seeds.count(), func(i int) bool { return labelAt(seeds.first+uint32(i)) > branch.label }))
			branch.seeds[tier], rest.seeds[tier].first = span{seeds.first, end}, end
		}
		branches = append(branches, branch)
	}
	return branches
}

// Count returns how many seeds have a shape that a guide allows: its occurrences, less those that are echoes.
// Until the next compaction, the seeds of files that were removed count too.
func (f *Forest) Count(guide Guide) int {
	w := f.newWalker()
	w.gather(guide, Depth, 0)
	return w.count(0) + w.count(1)
}
