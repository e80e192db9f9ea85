package search

import (
	"math"
	"slices"
)

// Confidence is how likely a match is to be the tune that was meant.
type Confidence uint8

const (
	Weak Confidence = iota
	Possible
	Strong
)

func IsSure(matches []Match) bool { return len(matches) > 0 && matches[0].Confidence == Strong }

// Judge sets the confidence of matches, given the score of every file that was found, best first.
// How far a score stands above those that wrong tunes reach says more than the score itself.
type Judge func(matches []Match, scores []float64)

// AsSureAsUnfiltered runs a search, and calls a match strong only if it is so among all files too.
// A filter hides the wrong tunes that show what chance can do, but makes a match no better.
func AsSureAsUnfiltered(options Options, run func(Options) ([]Match, error)) ([]Match, error) {
	matches, err := run(options)
	if err != nil || options.Accept == nil || !slices.ContainsFunc(matches, isStrong) {
		return matches, err
	}
	const usualTop = 10
	if options.Accept = nil; options.Top > 0 {
		options.Top = max(options.Top, usualTop)
	}
	all, err := run(options)
	for i, match := range matches {
		// A file that the list has no room for is strong if one that scores no better is.
		vouches := func(other Match) bool {
			return isStrong(other) && (other.File == match.File || other.Score <= match.Score)
		}
		if isStrong(match) && !slices.ContainsFunc(all, vouches) {
			matches[i].Confidence = Possible
		}
	}
	return matches, err
}

func isStrong(m Match) bool { return m.Confidence == Strong }

// ChanceRank is the place whose score stands for chance. The places above it may be versions of the right tune.
const ChanceRank = 8

// JudgeNotes judges a played or typed melody by its TellingChanges.
func JudgeNotes(changes float64, timed bool, slots int) Judge {
	leastStrong := 0.62
	if timed { // rhythm tells tunes apart too
		changes, leastStrong = 1.3*changes, 0.55
	}
	// What the best wrong tune usually reaches: a few notes match outright, the more the larger the collection.
	usual := min(0.25+0.31*math.Log(float64(max(slots, 5000)))/changes, 1)
	return func(matches []Match, scores []float64) {
		chance := usual
		if len(scores) >= ChanceRank {
			chance = min(max(scores[ChanceRank-1], usual), usual+0.15)
		}
		for i, match := range matches {
			margin := match.Score - chance
			if !timed && match.Score >= leastTransposed {
				// The band of transpositions is narrow, and says too little of how far passagework is from a theme.
				margin -= 1.5 * (1 - match.Score)
			}
			switch {
			case margin >= 0.14 && match.Score >= leastStrong:
				matches[i].Confidence = Strong
			case margin >= 0.05 || match.Score >= leastTransposed:
				matches[i].Confidence = Possible
			}
		}
	}
}

// judgeContour goes by how many matches chance would give, since a contour either fits or does not.
func judgeContour(steps, slots int) Judge {
	const choicesPerStep = 2.2 // fewer than three, as tunes favour some contours
	byChance := float64(slots) / math.Pow(choicesPerStep, float64(steps))
	return func(matches []Match, scores []float64) {
		for i := range matches {
			switch {
			case byChance < 0.02 && len(scores) < ChanceRank:
				matches[i].Confidence = Strong
			case byChance < 2:
				matches[i].Confidence = Possible
			}
		}
	}
}
