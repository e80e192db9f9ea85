package index

import (
	"fmt"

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
