package similar

import (
	"context"
	"slices"

	"melodyfind/internal/store/catalog"
)

// Pair is two files that the tree proposed, and their clues.
type Pair struct {
	A, B  int
	Clues Clues
}

// Sample compares each file with its first few candidates, for fitting the weights. It passes over the pairs that are not wanted.
func Sample(ctx context.Context, c *catalog.Catalog, each int, wanted func(a, b int) bool) ([]Pair, error) {
	pairs, budget := make([][]Pair, c.Files()), brisk
	budget.narrow = true
	err := eachFile(ctx, c, allFiles(c), nil, func(s *searcher, _, file int) error {
		query := s.readScore(file)
		candidates, err := s.vote(ctx, query, budget, func(int) bool { return true })
		for _, other := range candidates[:min(len(candidates), each)] {
			if wanted(file, other.file) {
				pairs[file] = append(pairs[file], Pair{file, other.file, s.compare(query, s.readScore(other.file)).clues})
			}
		}
		return err
	})
	return slices.Concat(pairs...), err
}
