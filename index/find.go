package index

import (
	"sort"

	"melodyfind/oracle"
)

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
