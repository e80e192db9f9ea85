package mixed

import (
	"maps"
	"math"
	"slices"

	"melodyfind/internal/search"
)

// These are in log odds above chance. The best wrong piece is usually 3 above it, and the right one 17.
const possibleMargin, strongMargin = 5.5, 9

// usualChance returns the odds at search.ChanceRank among thousands of wrong files. A small collection is held
// to nearly the same. A wrong passage seldom goes on fitting, so a longer sound adds little.
func usualChance(seconds float64) float64 { return 29 + 5.7*math.Log(max(seconds, 2)/12) }

// chanceOf estimates the odds at search.ChanceRank if no file were right, from the best odds of each file,
// best first. Where a collection has many versions of the piece, the lower ranks tell.
func chanceOf(odds []float64, seconds float64) float64 {
	const fallOff, below, above = 2.5, 3, 6 // for each factor of e in rank; and how far it may be from the usual
	least, most := usualChance(seconds)-below, usualChance(seconds)+above
	if len(odds) < search.ChanceRank {
		return least
	}
	chance := most
	for rank := search.ChanceRank; rank <= min(len(odds), 4*search.ChanceRank); rank *= 2 {
		chance = min(chance, odds[rank-1]+fallOff*math.Log(float64(rank/search.ChanceRank)))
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

// confidenceOf asks a wider margin of a passage whose pitch classes are unlike those heard. Scales and broken
// chords are shared by many pieces, and a long one earns much, but it leaves the rest of the sound unexplained.
// It asks more of an accompaniment too, since many songs are strummed to the same chords.
func confidenceOf(margin float64, likeness, tune float32) search.Confidence {
	const alike, doubt, accompaniment = 0.45, 40, 4
	switch {
	case margin >= strongMargin+doubt*max(alike-float64(likeness), 0)+accompaniment*float64(1-tune):
		return search.Strong
	case margin >= possibleMargin:
		return search.Possible
	}
	return search.Weak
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
	type fileScore struct {
		file  int
		score float32
	}
	confidences := map[fileScore]search.Confidence{}
	for i := range s.candidates {
		c := &s.candidates[i]
		margin := float64(c.Odds(Weights)) - chance
		hits[i] = search.Scored{Slot: c.slot, Notes: c.notes, Score: scoreOf(margin), Alignment: &c.fit}
		confidences[fileScore{c.File, hits[i].Score}] = confidenceOf(margin, c.likeness, c.tune)
	}
	return search.RankFiles(s.Catalog, hits, s.Options, search.DropOverlaps, func(matches []search.Match, _ []float64) {
		most := search.Strong // no match is surer than the one above it
		for i, match := range matches {
			most = min(most, confidences[fileScore{match.File, float32(match.Score)}])
			matches[i].Confidence = most
		}
	})
}
