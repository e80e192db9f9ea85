package sung

import (
	"math"

	"melodyfind/internal/search"
)

// humScale converts between the log odds of a hum's alignments and scores from 0 to 1.
type humScale struct {
	usual float64 // the odds at chanceRank, among a few thousand wrong tunes
}

// newHumScale allows for a hum with more notes being harder to fit by chance.
func newHumScale(changes int) humScale {
	return humScale{usual: -21 - 0.6*float64(min(max(changes, 9), 32))}
}

const (
	// These are in log odds above chance. The best wrong tune is usually 3.5 above it, and the right one 19.
	possibleMargin, strongMargin = 7, 13
	halfScoreMargin, scoreSpread = 8, 4
)

func (h humScale) score(odds float32) float32 {
	return float32(search.MostOtherwise / (1 + math.Exp((h.usual+halfScoreMargin-float64(odds))/scoreSpread)))
}

func (h humScale) odds(score float64) float64 {
	return h.usual + halfScoreMargin - scoreSpread*math.Log(max(search.MostOtherwise/score-1, 1e-4))
}

// chance estimates the odds at chanceRank if no file were right. Where a collection has many versions
// of the tune, the lower ranks tell, as odds fall off with the logarithm of rank.
func (h humScale) chance(scores []float64) float64 {
	const fallOff, smallCollection = 2.5, 3
	floor, chance := h.usual-smallCollection, math.Inf(1)
	if len(scores) < search.ChanceRank {
		return floor
	}
	for rank := search.ChanceRank; rank <= min(len(scores), 8*search.ChanceRank); rank *= 2 {
		chance = min(chance, h.odds(scores[rank-1])+fallOff*math.Log(float64(rank/search.ChanceRank)))
	}
	return max(chance, floor)
}

func (h humScale) judge(matches []search.Match, scores []float64) {
	chance := h.chance(scores)
	for i, match := range matches {
		switch margin := h.odds(match.Score) - chance; {
		case margin >= strongMargin:
			matches[i].Confidence = search.Strong
		case margin >= possibleMargin:
			matches[i].Confidence = search.Possible
		}
	}
}
