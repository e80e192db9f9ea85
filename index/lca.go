package index

import (
	"iter"
	"math"
	"math/bits"
	"slices"

	"melodyfind/oracle"
)

// LCA answers lowest-common-ancestor queries on a tree in O(1) time. It is safe for concurrent use.
//
// The ancestor of two leaves is the highest of the nodes at which neighbouring leaves between them part.
// Since nodes are in preorder, that is the one with the smallest index: a range minimum.
type LCA[T oracle.Integer] struct {
	tree     *Tree[T]
	leafAt   []uint32   // for each slot of the text
	partedAt []uint32   // the node at which each leaf parts from the one before
	minima   [][]uint32 // minima[k][b] is the least of partedAt over 2^k blocks from block b
}

// rangeBlock is at least log n, which keeps the table of minima linear in size.
const rangeBlock = 32

// NewLCA prepares a tree for LCA queries, in O(n) time and about 11 bytes a value.
func NewLCA[T oracle.Integer](tree *Tree[T]) *LCA[T] {
	if tree == nil {
		return &LCA[T]{}
	}
	a := tree.arrays
	l := &LCA[T]{tree: tree, leafAt: make([]uint32, len(a.Text)), partedAt: make([]uint32, len(a.Leaves))}
	for leaf, position := range a.Leaves {
		l.leafAt[position] = uint32(leaf)
	}
	for node, n := range a.Nodes {
		tree.children(uint32(node), func(child Locus) bool {
			if child.firstLeaf > n.FirstLeaf {
				l.partedAt[child.firstLeaf] = uint32(node)
			}
			return true
		})
	}
	var row []uint32
	for block := range slices.Chunk(l.partedAt, rangeBlock) {
		row = append(row, slices.Min(block))
	}
	l.minima = append(l.minima, row)
	for half := 1; half < len(row); half *= 2 {
		next := make([]uint32, len(row)-half)
		for b := range next {
			next[b] = min(row[b], row[b+half])
		}
		row = next
		l.minima = append(l.minima, row)
	}
	return l
}

// Of returns the lowest common ancestor of the suffixes at two places: the longest shape that starts at both.
// It is the zero Locus if one of them does not exist.
func (l *LCA[T]) Of(a, b Place) Locus {
	if l.tree == nil || !l.tree.has(a) || !l.tree.has(b) {
		return Locus{}
	}
	first, second := l.leafAt[l.tree.position(a)], l.leafAt[l.tree.position(b)]
	if first == second {
		length := len(l.tree.Sequence(a.Sequence)) - a.Offset
		return Locus{below: onLeafEdge, depth: uint32(length), firstLeaf: first, endLeaf: first + 1}
	}
	return l.tree.nodeLocus(l.ofLeaves(first, second))
}

// depth returns how far the suffixes at two different positions of the text agree.
func (l *LCA[T]) depth(a, b uint32) uint32 {
	return l.tree.extent(l.ofLeaves(l.leafAt[a], l.leafAt[b])).Depth
}

func (l *LCA[T]) ofLeaves(a, b uint32) (node uint32) {
	from, to := min(a, b)+1, max(a, b)+1
	firstBlock, endBlock := from/rangeBlock+1, (to-1)/rangeBlock
	if firstBlock >= endBlock {
		return slices.Min(l.partedAt[from:to])
	}
	k := bits.Len32(endBlock-firstBlock) - 1
	return min(
		slices.Min(l.partedAt[from:firstBlock*rangeBlock]),
		l.minima[k][firstBlock], l.minima[k][endBlock-1<<k],
		slices.Min(l.partedAt[endBlock*rangeBlock:to]))
}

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
