package sung

import (
	"iter"

	"melodyfind/internal/search"
	"melodyfind/internal/store/catalog"
	"melodyfind/pitch"
)

// SearchExhaustively is Search without the tree: the hum is aligned from every note of every line, at three tempos.
func SearchExhaustively(c *catalog.Catalog, track pitch.Track, options search.Options) ([]search.Match, error) {
	s, err := newSungSearch(c, track, options)
	if err != nil {
		return nil, err
	}
	const worthKeeping = 50_000
	for slot := range searchedSlots(c) {
		for _, pace := range [...]float32{0.7, 1, 1.4} {
			s.test(guess{slot: slot, pace: pace})
		}
		if len(s.guesses) > 20*worthKeeping {
			best := make([]guess, 0, cap(s.guesses))
			for g := range search.CheapestFirst(s.guesses, func(g *guess) float32 { return g.cost }) {
				if best = append(best, *g); len(best) == worthKeeping {
					break
				}
			}
			s.guesses = best
		}
	}
	return s.conclude(sungRounds[len(sungRounds)-1]), nil
}

func searchedSlots(c *catalog.Catalog) iter.Seq[int] {
	return func(yield func(int) bool) {
		for file := range c.Files() {
			for first, notes := range c.LineSlots(file) {
				for slot := first; slot < first+notes && c.Original(file) == file; slot++ {
					if !yield(slot) {
						return
					}
				}
			}
		}
	}
}
