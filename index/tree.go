// Package index is a generalized order-preserving suffix tree over integer sequences.
//
// The tree is the compacted trie of the codes (see package oracle) of every suffix of every sequence.
// A path from the root spells a shape, and the leaves below it are the places where that shape occurs.
// It follows Crochemore et al., "Order-Preserving Suffix Trees and Their Algorithmic Applications".
package index

import (
	"errors"
	"slices"

	"melodyfind/oracle"
)

// Tree indexes a set of sequences by shape. It never changes, and is safe for concurrent use.
type Tree[T oracle.Integer] struct {
	arrays Arrays[T]
}

// Arrays is the whole of a tree. It holds no pointers, so it can be saved as it is and used from a mapped file.
type Arrays[T oracle.Integer] struct {
	Text       []T      // every sequence, each followed by a slot for its separator
	Separators []uint64 // a bit for each slot of Text, so that no value has to be reserved
	Starts     []uint32 // where each sequence starts in Text, and then the length of Text
	Leaves     []uint32 // where each suffix starts in Text, from the leftmost leaf to the rightmost
	Nodes      []Node   // the root and the branching nodes, in preorder
	Extents    []Extent // of the few nodes whose own is too large to pack
}

// Place is a position in one of the indexed sequences. Both count from 0.
type Place struct {
	Sequence, Offset int
}

// Arrays returns the tree's own storage, which must not be changed.
func (t *Tree[T]) Arrays() Arrays[T] { return t.arrays }

// FromArrays uses saved arrays as a tree, in O(1) time and without copying. It checks only that their sizes
// agree: guard the contents with a checksum, as a damaged tree can answer wrongly or index out of range.
func FromArrays[T oracle.Integer](a Arrays[T]) (*Tree[T], error) {
	sequences := len(a.Starts) - 1
	if sequences < 0 || len(a.Nodes) == 0 || len(a.Text) > MaxLength ||
		int(a.Starts[sequences]) != len(a.Text) ||
		len(a.Separators) != separatorWords(len(a.Text)) ||
		len(a.Leaves) != len(a.Text)-sequences ||
		int(a.Nodes[0].EndLeaf) != len(a.Leaves) {
		return nil, errors.New("the arrays of the tree do not fit together")
	}
	return &Tree[T]{arrays: a}, nil
}

// Sequences returns the number of sequences.
func (t *Tree[T]) Sequences() int { return max(len(t.arrays.Starts)-1, 0) }

// Sequence returns the values of one sequence, which must not be changed. It is nil if there is no such sequence.
func (t *Tree[T]) Sequence(i int) []T {
	if uint(i) >= uint(t.Sequences()) {
		return nil
	}
	end := t.arrays.Starts[i+1] - 1
	return t.arrays.Text[t.arrays.Starts[i]:end:end]
}

// Leaf returns the place where the suffix of a leaf starts, in time logarithmic in the number of sequences.
// It is the zero Place if there is no such leaf.
func (t *Tree[T]) Leaf(leaf int) Place {
	if uint(leaf) >= uint(len(t.arrays.Leaves)) {
		return Place{}
	}
	return t.place(t.arrays.Leaves[leaf])
}

func (t *Tree[T]) place(position uint32) Place {
	next, _ := slices.BinarySearch(t.arrays.Starts, position+1)
	return Place{Sequence: next - 1, Offset: int(position - t.arrays.Starts[next-1])}
}

func (t *Tree[T]) has(p Place) bool { return uint(p.Offset) < uint(len(t.Sequence(p.Sequence))) }

func (t *Tree[T]) position(p Place) uint32 { return t.arrays.Starts[p.Sequence] + uint32(p.Offset) }

func (t *Tree[T]) isSeparator(position uint32) bool {
	return t.arrays.Separators[position/64]>>(position%64)&1 == 1
}

func separatorWords(slots int) int { return (slots + 63) / 64 }
