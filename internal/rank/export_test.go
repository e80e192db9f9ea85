package rank

import (
	"melodyfind/internal/catalog"
	"melodyfind/pitch"
)

// SungExhaustively is Sung without the tree: the hum is aligned from every note of every line, at three tempos.
func SungExhaustively(c *catalog.Catalog, track pitch.Track, options Options) ([]Match, error) {
	s, err := newSungSearch(c, track, options)
	if err != nil {
		return nil, err
	}
	const worthKeeping = 50_000
	for slot, onset := range s.notes.Onsets {
		if onset == catalog.LineEnd {
			continue
		}
		for _, pace := range [...]float32{0.7, 1, 1.4} {
			s.place(placement{slot: uint32(slot), pace: pace})
		}
		if len(s.placements) > 20*worthKeeping {
			best := make([]placement, 0, cap(s.placements))
			for p := range cheapestFirst(s.placements, func(p *placement) float32 { return p.cost }) {
				if best = append(best, *p); len(best) == worthKeeping {
					break
				}
			}
			s.placements = best
		}
	}
	return s.conclude(sungRounds[len(sungRounds)-1]), nil
}
