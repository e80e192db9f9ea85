package index

import (
	"fmt"
	"slices"

	"melodyfind/oracle"
)

// MaxLength is the most values that a tree holds, counting one separator for each sequence.
const MaxLength = 1<<31 - 1

// Build indexes the sequences, which it copies, using every core. Repeats and copies cost nothing extra:
// for σ distinct values it takes O(n) time on ordinary input and O(nσ) at worst.
//
// There are three steps. The top of the tree, where suffix links would only chase cache misses, is made by
// radix sorting the first characters of each code (prefixes.go). The subtrees that hang below it are grown by
// McCreight's algorithm on the character oracle, as in the paper (mccreight.go). Both leave the leaves in
// order, with the depth at which each parts from the one before, and from those the nodes are laid out.
func Build[T oracle.Integer](sequences [][]T) (*Tree[T], error) {
	t, err := concatenate(sequences)
	if err != nil {
		return nil, err
	}
	keys := t.sortByPrefix()
	partings := prefixPartings(keys)
	t.growDeepSubtrees(partings, keys[:cap(keys)])
	t.layOutNodes(partings)
	return t, nil
}

func concatenate[T oracle.Integer](sequences [][]T) (*Tree[T], error) {
	slots := 0
	for _, sequence := range sequences {
		if slots += len(sequence) + 1; slots > MaxLength {
			return nil, fmt.Errorf("a tree holds at most %d values", MaxLength)
		}
	}
	a := Arrays[T]{
		Text:       make([]T, 0, slots),
		Separators: make([]uint64, separatorWords(slots)),
		Starts:     make([]uint32, 1, len(sequences)+1),
	}
	for _, sequence := range sequences {
		a.Text = append(a.Text, sequence...)
		a.Separators[len(a.Text)/64] |= 1 << (len(a.Text) % 64)
		var filler T // never compared; a neighbour's value keeps the oracle's alphabet small
		if len(a.Text) > 0 {
			filler = a.Text[len(a.Text)-1]
		}
		a.Text = append(a.Text, filler)
		a.Starts = append(a.Starts, uint32(len(a.Text)))
	}
	return &Tree[T]{arrays: a}, nil
}

// Node is an inner node. Those of its leaves that lie below none of its inner children are children themselves.
// Children are ordered by their next value, lowest first; suffixes that end at the node come last.
type Node struct {
	FirstLeaf uint32
	EndLeaf   uint32 // one past the last
	// Extent has the Depth in bits 16 to 30 and the Size below it or, if bit 31 is set, an index into Arrays.Extents.
	Extent uint32
}

// Extent is how deep a node lies, and how much lies below it.
type Extent struct {
	Depth uint32 // length of the shape spelled from the root
	Size  uint32 // inner nodes in the subtree, this one included
}

const (
	sizeBits   = 16
	wideExtent = 1 << 31
)

func (t *Tree[T]) pack(e Extent) uint32 {
	if e.Depth < wideExtent>>sizeBits && e.Size < 1<<sizeBits {
		return e.Depth<<sizeBits | e.Size
	}
	t.arrays.Extents = push(t.arrays.Extents, e)
	return wideExtent | uint32(len(t.arrays.Extents)-1)
}

func (t *Tree[T]) extent(node uint32) Extent {
	packed := t.arrays.Nodes[node].Extent
	if packed&wideExtent != 0 {
		return t.arrays.Extents[packed&^wideExtent]
	}
	return Extent{Depth: packed >> sizeBits, Size: packed % (1 << sizeBits)}
}

// layOutNodes turns the depths at which neighbouring leaves part into nodes in preorder.
// Going from the last leaf to the first closes the nodes in exactly the reverse of that order.
func (t *Tree[T]) layOutNodes(partings []uint32) {
	type openNode struct{ depth, endLeaf, endNode uint32 }
	count, height := measureTree(partings)
	nodes := make([]Node, count)
	filled := uint32(len(nodes))
	open := make([]openNode, 1, height)
	for leaf := len(partings) - 1; leaf >= 0; leaf-- {
		next := openNode{depth: partings[leaf], endLeaf: uint32(leaf + 1), endNode: filled}
		for top := open[len(open)-1]; top.depth > next.depth; top = open[len(open)-1] {
			open = open[:len(open)-1]
			filled--
			nodes[filled] = Node{uint32(leaf), top.endLeaf, t.pack(Extent{top.depth, top.endNode - filled})}
			next.endLeaf, next.endNode = top.endLeaf, top.endNode
		}
		if open[len(open)-1].depth < next.depth {
			open = append(open, next)
		}
	}
	nodes[0] = Node{0, uint32(len(partings)), t.pack(Extent{Size: uint32(len(nodes))})}
	t.arrays.Nodes = nodes
}

// measureTree returns the number of inner nodes, and about the most that lie on one path.
func measureTree(partings []uint32) (count, height int) {
	count, height = 1, 1
	open := []uint32{0}
	for leaf := len(partings) - 1; leaf >= 0; leaf-- {
		for open[len(open)-1] > partings[leaf] {
			open = open[:len(open)-1]
		}
		if open[len(open)-1] < partings[leaf] {
			open = push(open, partings[leaf])
			count, height = count+1, max(height, len(open))
		}
	}
	return count, height
}

// push is append with doubling. On repetitive input a stack grows as long as the text,
// and append's gentler growth would copy it several times over.
func push[T any](stack []T, value T) []T {
	if len(stack) == cap(stack) {
		stack = slices.Grow(stack, len(stack)+1)
	}
	return append(stack, value)
}
