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

// samePiece returns the test of versions for one search.
func samePiece(cat *catalog.Catalog) func(a, b *search.Match) bool {
	pieces := similar.NewPieces(cat)
	return func(a, b *search.Match) bool {
		return pieces.Same(similar.Found{File: a.File, Line: a.Hits[0].Line}, similar.Found{File: b.File, Line: b.Hits[0].Line})
	}
}
