package corpus

import (
	"melodyfind/internal/search"
	"melodyfind/internal/search/similar"
	"melodyfind/internal/store/catalog"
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
	const spare = 100
	if o.Pieces && o.Top > 0 {
		return max(o.Top, o.Top+spare) // the sum may overflow
	}
	return o.Top
}

// numberPieces returns the piece of each match. If Top counts pieces, it ends before the first piece too many.
func (o SearchOptions) numberPieces(cat *catalog.Catalog, ranked []search.Match) (numbers []int) {
	pieces := similar.NewPieces(cat)
	for _, found := range ranked {
		number := pieces.Of(found.File) + 1
		if o.Top > 0 && number > o.Top {
			break
		}
		numbers = append(numbers, number)
	}
	return numbers
}
