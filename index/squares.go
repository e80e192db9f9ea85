package index

import (
	"cmp"
	"iter"
	"slices"
	"sort"

	"melodyfind/oracle"
)

// An op-square of period k starts at i when the suffixes i and i+k agree to depth k or more. It is
// non-extendible when they agree to exactly k. Any other square is followed by one at i+1, so all of them
// are found by shifting the non-extendible ones to the left.

// Square is an op-square: Period values, followed at once by as many with the same shape.
type Square struct {
	Place
	Period int
}

// Run is Count squares of one period that start at consecutive places. Only the last is non-extendible.
type Run struct {
	First Square
	Count int
}

// Squares holds the op-squares of every sequence of a tree. It is safe for concurrent use.
// Its iterators go from the longest period to the shortest, and within a period from first place to last.
type Squares[T oracle.Integer] struct {
	lca           *LCA[T]
	nonExtendible []squareAt
	hasPeriod     []bool
}

type squareAt struct {
	position, period uint32
}

// NewSquares finds the non-extendible squares, of which there are O(n log n), in O(n log n) steps and a sort.
func NewSquares[T oracle.Integer](lca *LCA[T]) *Squares[T] {
	s := &Squares[T]{lca: lca}
	if lca == nil || lca.tree == nil {
		return s
	}
	for node := 1; node < len(lca.tree.arrays.Nodes); node++ {
		s.findAt(uint32(node))
	}
	slices.SortFunc(s.nonExtendible, func(a, b squareAt) int {
		return cmp.Or(cmp.Compare(b.period, a.period), cmp.Compare(a.position, b.position))
	})
	for _, square := range s.nonExtendible {
		if s.hasPeriod == nil {
			s.hasPeriod = make([]bool, square.period+1)
		}
		s.hasPeriod[square.period] = true
	}
	return s
}

// findAt finds the squares whose halves part at a node, after Stoye and Gusfield. At least one half lies
// outside the node's largest child, and a leaf is outside the largest child of only log n of its ancestors.
func (s *Squares[T]) findAt(node uint32) {
	tree, leafAt := s.lca.tree, s.lca.leafAt
	whole, largest := tree.nodeLocus(node), Locus{}
	tree.children(node, func(child Locus) bool {
		if child.Count() > largest.Count() {
			largest = child
		}
		return true
	})
	holds := func(l Locus, position uint32) bool {
		return l.firstLeaf <= leafAt[position] && leafAt[position] < l.endLeaf && !tree.isSeparator(position)
	}
	period := whole.depth
	tree.children(node, func(child Locus) bool {
		if child == largest {
			return true
		}
		for _, position := range tree.arrays.Leaves[child.firstLeaf:child.endLeaf] {
			if holds(whole, position+period) && !holds(child, position+period) {
				s.nonExtendible = append(s.nonExtendible, squareAt{position, period})
			}
			if position >= period && holds(largest, position-period) {
				s.nonExtendible = append(s.nonExtendible, squareAt{position - period, period})
			}
		}
		return true
	})
}

// HasPeriod reports, in O(1) time, whether there is a square whose halves have that length.
func (s *Squares[T]) HasPeriod(period int) bool {
	return period > 0 && period < len(s.hasPeriod) && s.hasPeriod[period]
}

// NonExtendible yields the squares whose halves no longer have one shape if each takes in the next value.
func (s *Squares[T]) NonExtendible() iter.Seq[Square] {
	return func(yield func(Square) bool) {
		for _, square := range s.nonExtendible {
			if !yield(Square{s.lca.tree.place(square.position), int(square.period)}) {
				return
			}
		}
	}
}

// Runs yields a run for each non-extendible square. Together they hold every square once. A stretch that
// repeats throughout is crossed by binary search, so the runs can come far quicker than the squares in them.
func (s *Squares[T]) Runs() iter.Seq[Run] {
	return func(yield func(Run) bool) {
		for _, last := range s.nonExtendible {
			first := s.lca.tree.place(last.position)
			shifts := s.shiftsLeft(last, first.Offset)
			first.Offset -= shifts
			if !yield(Run{First: Square{first, int(last.period)}, Count: shifts + 1}) {
				return
			}
		}
	}
}

// shiftsLeft counts the extendible squares just before a square, up to a limit.
func (s *Squares[T]) shiftsLeft(square squareAt, limit int) int {
	shifts := 0
	for {
		// If the halves agree all the way from further left, every square in between is extendible.
		covers := func(step int) bool {
			from := square.position - uint32(shifts+step)
			return shifts+step <= limit && s.lca.depth(from, from+square.period) >= square.period+uint32(step)
		}
		if !covers(1) {
			return shifts
		}
		step := 1
		for covers(2 * step) {
			step *= 2
		}
		shifts += step + sort.Search(step-1, func(more int) bool { return !covers(step + more + 1) })
	}
}

// All yields every square, in O(1) time each and without storing them.
func (s *Squares[T]) All() iter.Seq[Square] {
	return func(yield func(Square) bool) {
		for run := range s.Runs() {
			square := run.First
			for range run.Count {
				if !yield(square) {
					return
				}
				square.Offset++
			}
		}
	}
}
