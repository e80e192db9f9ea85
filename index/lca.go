package index

import (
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
