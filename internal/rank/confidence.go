package rank

import "math"

// Confidence is how likely a match is to be the tune that was meant.
type Confidence uint8

const (
	Weak Confidence = iota
	Possible
	Strong
)

func isSure(matches []Match) bool { return len(matches) > 0 && matches[0].Confidence == Strong }

// judge sets the confidence of matches, given the score of every file that was found, best first.
// How far a score stands above those that wrong tunes reach says more than the score itself.
type judge func(matches []Match, scores []float64)

// chanceRank is the place whose score stands for chance. The places above it may be versions of the right tune.
const chanceRank = 8

// judgeNotes judges a played or typed melody.
func judgeNotes(melody Melody, slots int) judge {
	changes := float64(len(melody.changes().Notes))
	if melody.Timed {
		changes *= 1.3 // rhythm tells tunes apart too
	}
	// What the best wrong tune usually reaches: a few notes match outright, the more the larger the collection.
	usual := min(0.25+0.31*math.Log(float64(max(slots, 5000)))/changes, 1)
	return func(matches []Match, scores []float64) {
		chance := usual
		if len(scores) >= chanceRank {
			chance = min(max(scores[chanceRank-1], usual), usual+0.15)
		}
		for i, match := range matches {
			switch margin := match.Score - chance; {
			case margin >= 0.14 && match.Score >= 0.55:
				matches[i].Confidence = Strong
			case margin >= 0.05 || match.Score >= leastTransposed:
				matches[i].Confidence = Possible
			}
		}
	}
}

// judgeContour goes by how many matches chance would give, since a contour either fits or does not.
func judgeContour(steps, slots int) judge {
	const choicesPerStep = 2.2 // fewer than three, as tunes favour some contours
	byChance := float64(slots) / math.Pow(choicesPerStep, float64(steps))
	return func(matches []Match, scores []float64) {
		for i := range matches {
			switch {
			case byChance < 0.02 && len(scores) < chanceRank:
				matches[i].Confidence = Strong
			case byChance < 2:
				matches[i].Confidence = Possible
			}
		}
	}
}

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
	return float32(mostOtherwise / (1 + math.Exp((h.usual+halfScoreMargin-float64(odds))/scoreSpread)))
}

func (h humScale) odds(score float64) float64 {
	return h.usual + halfScoreMargin - scoreSpread*math.Log(max(mostOtherwise/score-1, 1e-4))
}

// chance estimates the odds at chanceRank if no file were right. Where a collection has many versions
// of the tune, the lower ranks tell, as odds fall off with the logarithm of rank.
func (h humScale) chance(scores []float64) float64 {
	const fallOff, smallCollection = 2.5, 3
	floor, chance := h.usual-smallCollection, math.Inf(1)
	if len(scores) < chanceRank {
		return floor
	}
	for rank := chanceRank; rank <= min(len(scores), 8*chanceRank); rank *= 2 {
		chance = min(chance, h.odds(scores[rank-1])+fallOff*math.Log(float64(rank/chanceRank)))
	}
	return max(chance, floor)
}

func (h humScale) judge(matches []Match, scores []float64) {
	chance := h.chance(scores)
	for i, match := range matches {
		switch margin := h.odds(match.Score) - chance; {
		case margin >= strongMargin:
			matches[i].Confidence = Strong
		case margin >= possibleMargin:
			matches[i].Confidence = Possible
		}
	}
}
