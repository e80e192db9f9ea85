package sung

import (
	"context"
	"iter"

	"melodyfind/internal/search"
	"melodyfind/internal/store/catalog"
	"melodyfind/pitch"
)

// SearchExhaustively is Search without the tree: the hum is aligned from every note of every line, at three tempos.
func SearchExhaustively(c *catalog.Catalog, track pitch.Track, options search.Options) ([]search.Match, error) {
	s, err := newEngine(c, track, options)
	if err != nil {
		return nil, err
	}
	return s.Run(context.Background(), exhaustive{s}, efforts[len(efforts)-1:])
}

type exhaustive struct{ *engine }

func (s exhaustive) Propose(context.Context, int) error {
	const worthKeeping = 50_000
	for slot := range searchedSlots(s.Catalog) {
		for _, pace := range [...]float32{0.7, 1, 1.4} {
			s.test(guess{slot: slot, pace: pace})
		}
		if slot%(8*worthKeeping) == 0 {
			for _, g := range s.TakeBest(worthKeeping) {
				s.Keep(g, g.slot, g.cost)
			}
		}
	}
	return nil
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
