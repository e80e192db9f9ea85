package index

import (
	"iter"
	"math"
	"sort"

	"melodyfind/oracle"
)

// Locus is a point in the tree, at a node or along an edge. It stands for one shape and all its occurrences.
// The zero Locus is a shape that does not occur.
type Locus struct {
	below              uint32 // the inner node at or below the point, or onLeafEdge
	depth              uint32
	firstLeaf, endLeaf uint32
}

const onLeafEdge = math.MaxUint32

// Length returns the number of values in the shape.
func (l Locus) Length() int { return int(l.depth) }

// Count returns how often the shape occurs.
func (l Locus) Count() int { return int(l.endLeaf - l.firstLeaf) }

// Leaves returns the half-open range of the leaves below the locus. Data that is kept
// in leaf order can so be read in sequence for all the occurrences of a shape.
func (l Locus) Leaves() (first, end int) { return int(l.firstLeaf), int(l.endLeaf) }

// Root returns the locus of the empty shape, which occurs at every place.
func (t *Tree[T]) Root() Locus {
	if len(t.arrays.Nodes) == 0 {
		return Locus{}
	}
	return t.nodeLocus(0)
}

// holds reports whether a locus has occurrences, and can be one of this tree's.
func (t *Tree[T]) holds(l Locus) bool { return l.Count() > 0 && int(l.endLeaf) <= len(t.arrays.Leaves) }

func (t *Tree[T]) nodeLocus(node uint32) Locus {
	n := t.arrays.Nodes[node]
	return Locus{below: node, depth: t.extent(node).Depth, firstLeaf: n.FirstLeaf, endLeaf: n.EndLeaf}
}

// Example returns the values of one occurrence of a shape, in O(1) time. They must not be changed.
func (t *Tree[T]) Example(l Locus) []T {
	if !t.holds(l) {
		return nil
	}
	start := t.arrays.Leaves[l.firstLeaf]
	return t.arrays.Text[start : start+l.depth : start+l.depth]
}

// Places yields every occurrence of a shape, in leaf order, each in the time of Leaf.
func (t *Tree[T]) Places(l Locus) iter.Seq[Place] {
	return func(yield func(Place) bool) {
		if !t.holds(l) {
			return
		}
		for _, position := range t.arrays.Leaves[l.firstLeaf:l.endLeaf] {
			if !yield(t.place(position)) {
				return
			}
		}
	}
}

// Branches yields each shape that occurs and is the given one followed by one more value, lowest value first.
// An inexact search looks at the Example of each and follows those that it likes. Each takes O(1) time.
func (t *Tree[T]) Branches(l Locus) iter.Seq[Locus] {
	return func(yield func(Locus) bool) {
		switch {
		case !t.holds(l):
		case l.below != onLeafEdge && l.depth == t.extent(l.below).Depth:
			t.children(l.below, func(child Locus) bool { return !t.endsAt(child, l.depth) && yield(child) })
		case !t.endsAt(l, l.depth):
			l.depth++
			yield(l)
		}
	}
}

// endsAt reports whether a locus is on the edge of a suffix that has exactly the given length.
func (t *Tree[T]) endsAt(l Locus, length uint32) bool {
	return l.below == onLeafEdge && t.isSeparator(t.arrays.Leaves[l.firstLeaf]+length)
}

// children visits the first point of each edge out of a node, those of suffixes that end there included.
func (t *Tree[T]) children(node uint32, visit func(Locus) bool) {
	nodes := t.arrays.Nodes
	parent, extent := nodes[node], t.extent(node)
	inner := node + 1
	for leaf := parent.FirstLeaf; leaf < parent.EndLeaf; {
		child := Locus{below: onLeafEdge, depth: extent.Depth + 1, firstLeaf: leaf, endLeaf: leaf + 1}
		if inner-node < extent.Size && nodes[inner].FirstLeaf == leaf {
			// The max keeps even a damaged tree from looping.
			child.below, child.endLeaf = inner, max(nodes[inner].EndLeaf, leaf+1)
			inner += t.extent(inner).Size
		}
		if !visit(child) {
			return
		}
		leaf = child.endLeaf
	}
}

// Find returns the locus of the places that are order-isomorphic to the pattern; its Count is 0 if there are
// none. For a pattern of m values, σ of them distinct, it takes O(m log m + mσ) time, whatever the tree's size.
func (t *Tree[T]) Find(pattern []T) Locus {
	at := t.Root()
	for _, bounds := range nearestEarlier(pattern) {
		next := Locus{}
		for branch := range t.Branches(at) {
			if fits(t.Example(branch), bounds) {
				next = branch
				break
			}
		}
		if at = next; at.Count() == 0 {
			break
		}
	}
	return at
}

// neighbours holds the earlier positions of a pattern whose values are nearest to one value, or -1.
// They are the same position if its value is equal.
type neighbours struct {
	lower, upper int
}

// fits reports whether the last value of a window stands among the earlier ones as the pattern's does,
// given that the earlier ones have the pattern's shape.
func fits[T oracle.Integer](window []T, n neighbours) bool {
	value := window[len(window)-1]
	if n.lower == n.upper {
		return n.lower < 0 || window[n.lower] == value
	}
	return (n.lower < 0 || window[n.lower] < value) && (n.upper < 0 || value < window[n.upper])
}

// nearestEarlier links the positions in order of value, then unlinks them from the last to the first.
func nearestEarlier[T oracle.Integer](pattern []T) []neighbours {
	byValue := make([]int, len(pattern))
	for i := range byValue {
		byValue[i] = i
	}
	sort.SliceStable(byValue, func(a, b int) bool { return pattern[byValue[a]] < pattern[byValue[b]] })
	links := make([]neighbours, len(pattern))
	for rank, position := range byValue {
		links[position] = neighbours{-1, -1}
		if rank > 0 {
			links[position].lower = byValue[rank-1]
			links[byValue[rank-1]].upper = position
		}
	}
	for position := len(pattern) - 1; position >= 0; position-- {
		n := links[position]
		if n.upper >= 0 {
			links[n.upper].lower = n.lower
		}
		if n.lower >= 0 {
			links[n.lower].upper = n.upper
			if pattern[n.lower] == pattern[position] {
				links[position].upper = n.lower
			}
		}
	}
	return links
}
