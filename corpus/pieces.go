package corpus

import (
	"cmp"
	"slices"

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

// Merge makes one ranking of what two indexes found for the same query, and numbers the pieces anew.
// A score that both found is listed once, if twins says so: that is the second index's Twins in the first, or nil.
func Merge[T Match | Relative](first, second []T, twins map[string]string) []T {
	type piece struct{ index, number int }
	var (
		lists   = [2][]T{first, second}
		merged  = make([]T, 0, len(first)+len(second))
		numbers = map[piece]int{}
		pieces  = 0
		places  = map[string]int{} // in merged, by a path of the first index
		surest  = [2]float64{1, 1} // that a match of each index may still be
	)
	for len(lists[0])+len(lists[1]) > 0 {
		from := 0
		if len(lists[0]) == 0 || len(lists[1]) > 0 && matchOf(&lists[1][0]).Score > matchOf(&lists[0][0]).Score {
			from = 1
		}
		merged, lists[from] = append(merged, lists[from][0]), lists[from][1:]
		match := matchOf(&merged[len(merged)-1])
		key, path := piece{from, match.Piece}, [2]string{match.Path, twins[match.Path]}[from]
		if at, listed := places[path]; listed && path != "" {
			twin := matchOf(&merged[at])
			twin.Copies, numbers[key] = slices.Concat(twin.Copies, []string{match.Path}, match.Copies), cmp.Or(numbers[key], twin.Piece)
			merged = merged[:len(merged)-1]
			continue
		}
		places[path] = len(merged) - 1
		// A small index knows too little of wrong pieces: no match is surer than a better one from the other.
		if match.Chance > surest[from] {
			match.Chance, match.Confidence = surest[from], confidences[search.ConfidenceOf(surest[from])]
		}
		surest[1-from] = min(surest[1-from], match.Chance)
		if numbers[key] == 0 {
			pieces++
			numbers[key] = pieces
		}
		match.Piece = numbers[key]
	}
	return merged
}

func matchOf[T Match | Relative](found *T) *Match {
	if relative, ok := any(found).(*Relative); ok {
		return &relative.Match
	}
	return any(found).(*Match)
}
