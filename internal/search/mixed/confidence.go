package mixed

import (
	"maps"
	"math"
	"slices"

	"melodyfind/internal/search"
)

// chanceRank is the place whose odds stand for chance. The places above it may be versions of the right piece.
const chanceRank = 8

// usualChance returns the odds at chanceRank among thousands of wrong files. A small collection is held
// to nearly the same. A wrong passage seldom goes on fitting, so a longer sound adds little.
func usualChance(seconds float64) float64 { return 29 + 5.7*math.Log(max(seconds, 2)/12) }

// chanceOf estimates the odds at chanceRank if no file were right, from the best odds of each file,
// best first. Where a collection has many versions of the piece, the lower ranks tell.
func chanceOf(odds []float64, seconds float64) float64 {
	const fallOff, below, above = 2.5, 3, 6 // for each factor of e in rank; and how far it may be from the usual
	least, most := usualChance(seconds)-below, usualChance(seconds)+above
	if len(odds) < chanceRank {
		return least
	}
	chance := most
	for rank := chanceRank; rank <= min(len(odds), 4*chanceRank); rank *= 2 {
		chance = min(chance, odds[rank-1]+fallOff*math.Log(float64(rank/chanceRank)))
	}
	return max(chance, least)
}

// scoreOf turns a margin over chance into a score. A possible match scores about as a possible hum does, so that
// the two can stand in one list, and the score goes on rising, so that the best of several versions comes first.
func scoreOf(margin float64) float32 {
	const zero, half = -4, 10.5
	above := math.Log1p(math.Exp(min(margin-zero, 500)))
	return float32(search.MostOtherwise * above * above / (above*above + half*half))
}

// doubtOf asks a wider margin of a passage whose pitch classes are unlike those heard. Scales and broken
// chords are shared by many pieces, and a long one earns much, but it leaves the rest of the sound unexplained.
// It asks more of an accompaniment too, since many songs are strummed to the same chords.
func doubtOf(likeness, tune float32) float32 {
	const alike, doubt, accompaniment = 0.45, 40, 4
	return doubt*max(alike-likeness, 0) + accompaniment*(1-tune)
}

// rank ranks all the candidates so far.
func (s *soundSearch) rank() []search.Match {
	best := map[int]float64{} // by file
	for i := range s.candidates {
		c := &s.candidates[i]
		best[c.File] = max(best[c.File], float64(c.Odds(Weights)))
	}
	odds := slices.Sorted(maps.Values(best))
	slices.Reverse(odds)
	chance, hits := chanceOf(odds, s.sound.Seconds()), make([]search.Scored, len(s.candidates))
	for i := range s.candidates {
		c := &s.candidates[i]
		margin := float64(c.Odds(Weights)) - chance
		hits[i] = search.Scored{Slot: c.slot, Notes: c.notes, Score: scoreOf(margin), Odds: float32(margin) - doubtOf(c.likeness, c.tune), Alignment: &c.fit}
	}
	return search.RankFiles(s.Catalog, hits, s.Options, search.DropOverlaps, search.Judge{Kind: search.Mixed, Telling: s.sound.Seconds()})
}
