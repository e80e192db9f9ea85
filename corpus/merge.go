package corpus

import (
	"cmp"

	"melodyfind/internal/search"
)

// Merge makes one ranking of what two indexes found for the same query, and numbers the pieces anew.
func Merge[T Match | Relative](first, second []T) []T {
	type piece struct{ index, number int }
	var (
		lists   = [2][]T{first, second}
		merged  = make([]T, 0, len(first)+len(second))
		numbers = map[piece]int{}
		surest  = [2]float64{1, 1} // that a match of each index may still be
	)
	for len(merged) < cap(merged) {
		from := 0
		if len(lists[0]) == 0 || len(lists[1]) > 0 && matchOf(&lists[1][0]).Score > matchOf(&lists[0][0]).Score {
			from = 1
		}
		merged, lists[from] = append(merged, lists[from][0]), lists[from][1:]
		match := matchOf(&merged[len(merged)-1])
		key := piece{from, match.Piece}
		// A small index knows too little of wrong pieces: no match is surer than a better one from the other.
		if match.Chance > surest[from] {
			match.Chance, match.Confidence = surest[from], confidences[search.ConfidenceOf(surest[from])]
		}
		surest[1-from] = min(surest[1-from], match.Chance)
		numbers[key] = cmp.Or(numbers[key], len(numbers)+1)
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
