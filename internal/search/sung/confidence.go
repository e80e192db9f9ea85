package sung

import (
	"math"

	"melodyfind/internal/search"
	"melodyfind/internal/support/num"
)

// humScale converts between the log odds of a hum's alignments and scores from 0 to 1.
type humScale struct {
	usual  float64 // the odds at chanceRank, among a few thousand wrong tunes
	length float64 // 0 for a short hum, 1 for a long one
}

// Model is what internal/tools/fithum fits.
type Model struct {
	Weights Evidence
	// The odds that wrong tunes usually reach, which fall with each change of pitch: a hum with more is harder to fit by chance.
	Usual, EachChange float32
}

// CountedChanges bounds the changes of pitch to the range in which they make a difference.
func CountedChanges(changes int) float32 { return float32(min(max(changes, 9), 32)) }

func (m *Model) scale(changes int) humScale {
	return humScale{usual: float64(m.Usual + m.EachChange*CountedChanges(changes)), length: float64(num.Ramp(float32(changes), 10, 20))}
}

// IsStrong reports whether the first of some files would be a strong match, given their odds in order.
func (m *Model) IsStrong(changes int, odds []float32) bool {
	h, scores := m.scale(changes), make([]float64, len(odds))
	for i := range odds {
		scores[i] = float64(h.score(odds[i]))
	}
	return len(scores) > 0 && h.margins(scores, 1)[0] >= strongMargin
}

const (
	// These are in log odds above chance. The best wrong tune is usually 4 above it, and the right one 17.
	possibleMargin, strongMargin = 6.5, 12
	besideStrongMargin           = 9 // once the tune is found, another needs more to be worth a listen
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
	if len(scores) < 8 {
		return floor
	}
	for rank := 8; rank <= min(len(scores), 8*8); rank *= 2 {
		chance = min(chance, h.odds(scores[rank-1])+fallOff*math.Log(float64(rank/8)))
	}
	return max(chance, floor)
}

// margins returns how far each of the first few scores stands above chance. A long hum is seldom near a wrong tune,
// so with one it also counts that the best file is far ahead of the next.
func (h humScale) margins(scores []float64, count int) []float64 {
	const mostLead, leadWorth = 6, 0.7
	chance, margins := h.chance(scores), make([]float64, count)
	for i := range margins {
		margins[i] = h.odds(scores[i]) - chance
	}
	if count > 0 && len(scores) > 1 {
		margins[0] += leadWorth * h.length * min(h.odds(scores[0])-h.odds(scores[1]), mostLead)
	}
	return margins
}

// farthestSure is the most times slower than its passage that a hum can be sung and still be a strong match.
// Beyond it, a hum is mostly meeting a run or a strummed figure that happens to go its way.
const farthestSure = 2.3

func atSureTempo(a search.Alignment) bool {
	if len(a.Anchors) < 2 {
		return true
	}
	first, last := a.Anchors[0], a.Anchors[len(a.Anchors)-1]
	return last.Query-first.Query <= farthestSure*(last.Score-first.Score)
}

func (h humScale) judge(matches []search.Match, scores []float64) {
	for i, margin := range h.margins(scores, len(matches)) {
		switch {
		case margin >= strongMargin && atSureTempo(matches[i].Alignment):
			matches[i].Confidence = search.Strong
		case margin >= possibleMargin && (margin >= besideStrongMargin || !search.IsSure(matches)):
			matches[i].Confidence = search.Possible
		}
	}
}
