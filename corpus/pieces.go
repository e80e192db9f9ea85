package corpus

import (
	"math"
	"melodyfind/internal/search"
	"melodyfind/internal/search/similar"
	"melodyfind/internal/store/catalog"
	"slices"
)

// ByPiece gathers the matches of one search that are versions of one piece. The pieces, and the versions of each, stay best first.
func ByPiece(matches []Match) (pieces [][]Match) {
	places := map[int]int{}
	for _, match := range matches {
		at, known := places[match.Piece]
		if !known || match.Piece == 0 {
			at, places[match.Piece], pieces = len(pieces), len(pieces), append(pieces, nil)
		}
		pieces[at] = append(pieces[at], match)
	}
	return pieces
}

// matchesToRank leaves room for the versions that will be folded.
func (o SearchOptions) matchesToRank() int {
	if o.Pieces {
		return o.Top + min(o.Top, spareMatches, math.MaxInt-o.Top)
	}
	return o.Top
}

const spareMatches = 100

// rankPieces returns the best matches and the piece of each. A long list costs more to rank, so it
// asks for one only when versions have filled the short one, and there may be more to find.
func (o SearchOptions) rankPieces(cat *catalog.Catalog, rank func(top int) ([]search.Match, error)) ([]search.Match, []int, error) {
	top := o.matchesToRank()
	ranked, err := rank(top)
	numbers := o.numberPieces(cat, ranked)
	if top > o.Top && len(numbers) == top && slices.Max(numbers) < o.Top && ranked[top-1].Confidence != search.Weak {
		ranked, err = rank(top + spareMatches)
		numbers = o.numberPieces(cat, ranked)
	}
	return ranked, numbers, err
}

// numberPieces returns the piece of each match. If Top counts pieces, it ends before the first piece too many.
func (o SearchOptions) numberPieces(cat *catalog.Catalog, ranked []search.Match) (numbers []int) {
	pieces := similar.NewPieces(cat)
	for _, found := range ranked {
		number := pieces.Of(found.File, found.Hits[0].Line) + 1
		if o.Top > 0 && number > o.Top {
			break
		}
		numbers = append(numbers, number)
	}
	return numbers
}
