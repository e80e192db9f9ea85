package index

import (
	"iter"
	"math"
)

// Repeats yields the maximal repeats of at least minLength values: the shapes that occur twice or more, and
// would lose an occurrence if they grew by a value at either end. There are fewer than n, and all of them
// take O(n) time. A shape comes before any shorter one that it starts with.
func (l *LCA[T]) Repeats(minLength int) iter.Seq[Locus] {
	return func(yield func(Locus) bool) {
		if l.tree == nil {
			return
		}
		nodes := l.tree.arrays.Nodes
		// A node is a shape that cannot grow to the right. It can grow to the left if the suffixes just before
		// its occurrences agree one value deeper, which the outermost of their leaves tell.
		earlier := make([]leafBounds, len(nodes))
		for node := len(nodes) - 1; node > 0; node-- {
			depth := l.tree.extent(uint32(node)).Depth
			if int(depth) < minLength {
				continue
			}
			bounds := l.earlierLeaves(uint32(node), earlier)
			earlier[node] = bounds
			grows := bounds.highest != startsSequence && l.tree.extent(l.ofLeaves(bounds.lowest, bounds.highest)).Depth > depth
			if !grows && !yield(l.tree.nodeLocus(uint32(node))) {
				return
			}
		}
	}
}

type leafBounds struct {
	lowest, highest uint32
}

// startsSequence stands for the leaf before a suffix that has nothing before it.
const startsSequence = math.MaxUint32

// earlierLeaves bounds the leaves of the suffixes that start one value before those below a node,
// given the same for its inner children.
func (l *LCA[T]) earlierLeaves(node uint32, known []leafBounds) leafBounds {
	all := leafBounds{lowest: math.MaxUint32}
	l.tree.children(node, func(child Locus) bool {
		bounds := leafBounds{startsSequence, startsSequence}
		if child.below != onLeafEdge {
			bounds = known[child.below]
		} else if position := l.tree.arrays.Leaves[child.firstLeaf]; !l.tree.startsSequence(position) {
			bounds = leafBounds{l.leafAt[position-1], l.leafAt[position-1]}
		}
		all = leafBounds{min(all.lowest, bounds.lowest), max(all.highest, bounds.highest)}
		return true
	})
	return all
}

func (t *Tree[T]) startsSequence(position uint32) bool {
	return position == 0 || t.isSeparator(position-1)
}
