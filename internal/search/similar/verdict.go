package similar

import (
	"cmp"
	"math"
	"slices"

	"melodyfind/internal/search"
	"melodyfind/internal/support/num"
)

// Relation is what a match is to the query.
type Relation uint8

const (
	Faint Relation = iota
	SharedPassage
	Version
	Arrangement
)

// Clues is the evidence that two scores are one piece. The log odds are its sum, by the weights for their kind.
type Clues struct {
	Short  bool // both are strophes
	Values [ClueCount]float32
}

// ClueCount is the number of clues.
const ClueCount = 6

func (r *rival) isStrophes() bool { return r.melodies.a.isShort() && r.melodies.b.isShort() }

func (r *rival) clues() Clues {
	return Clues{r.isStrophes(), [...]float32{
		1, r.withKin, num.Log(1 + r.allGain), sqrt(r.rare), num.Log(1 + r.melodies.b.worth),
		min(num.Abs(num.Log((1+r.melodies.a.worth)/(1+r.melodies.b.worth))), 2),
	}}
}

func (c Clues) logOdds() (sum float64) {
	weights := &longWeights
	if c.Short {
		weights = &shortWeights
	}
	for i, value := range c.Values {
		sum += weights[i] * float64(value)
	}
	return sum
}

const (
	strongOdds, possibleOdds = 2.2, -0.85 // chances of 0.9 and 0.3
	// loopGain is what a loop of a bar or two gains. However rare, that alone does not relate two scores.
	loopGain = 8
	// manyWindows is the share of rare votes at which a score that is all riffs is related by them.
	manyWindows = 0.15
	// scoreSpread flattens the chance into a score, so that sure matches still differ.
	scoreSpread = 4
)

// logOdds keeps a match that aligns no more than a loop short of each confidence, but in its order.
func (r *rival) logOdds() float64 {
	odds, limit := r.clues().logOdds(), math.Inf(1)
	switch {
	case r.isStrophes() || r.rare >= manyWindows:
	case r.best.gain < loopGain:
		limit = possibleOdds
	case r.best.gain < 1.5*loopGain:
		limit = strongOdds
	}
	if odds > limit-1 {
		return limit - 1/(2+odds-limit)
	}
	return odds
}

func scoreOf(logOdds float64) float64 { return 1 / (1 + math.Exp(-logOdds/scoreSpread)) }

// judge returns the rivals that share any passage as matches, best first, and whether the query is a medley of some.
func judge(rivals []*rival) (matches []Match, medley bool) {
	medley = isMedley(rivals)
	for _, r := range rivals {
		if len(r.best.stretches) == 0 {
			continue
		}
		m := Match{File: r.file, Passages: r.best.passages(), Clues: r.clues()}
		m.Shared, m.SharedOfFile = r.shares()
		odds := r.logOdds()
		switch m.Score = scoreOf(odds); {
		case odds >= strongOdds:
			m.Confidence = search.Strong
		case odds >= possibleOdds:
			m.Confidence = search.Possible
		}
		switch {
		case m.Confidence == search.Weak:
		case medley && !m.isWhole() || isPassage(m.Shared, m.SharedOfFile) && (r.rare < manyWindows || r.melodies.strength() >= r.strength):
			m.Relation = SharedPassage
		default:
			m.Relation = Version
		}
		matches = append(matches, m)
	}
	slices.SortStableFunc(matches, func(a, b Match) int { return cmp.Compare(b.Score, a.Score) })
	return matches, medley
}

// shares measures what was matched against each score's melody, even if it lies in a lesser part.
func (r *rival) shares() (ofQuery, ofFile float64) {
	return float64(r.best.sharedA * min(1, r.best.a.worth/max(r.melodies.a.worth, 1))),
		float64(r.best.sharedB * min(1, r.best.b.worth/max(r.melodies.b.worth, 1)))
}

// isPassage reports too little in common for one piece. Versions often differ in half, by their solos and introductions.
func isPassage(a, b float64) bool { return max(a, b) < 0.35 || min(a, b) < 0.15 }

func (m *Match) isWhole() bool { return min(m.Shared, m.SharedOfFile) >= 0.7 }

// isVersion is the verdict on two melodies alone.
func (l *likeness) isVersion() bool {
	least := float32(0.45)
	if l.a.isShort() && l.b.isShort() {
		least = 0.6
	}
	return l.strength() >= least && min(l.sharedA, l.sharedB) >= 0.3
}

// isMedley reports that two scores are each mostly in the query, but one after the other.
func isMedley(rivals []*rival) bool {
	firstEnd, lastStart := math.MaxInt, -1
	for _, r := range rivals {
		if l := &r.melodies; l.sharedB >= 0.6 && l.sharedA >= 0.05 && r.logOdds() >= strongOdds {
			within := l.extent()
			firstEnd, lastStart = min(firstEnd, within.to), max(lastStart, within.from)
		}
	}
	return firstEnd <= lastStart
}

// extent returns where in the first outline the stretches lie that matter, less a few notes that may have run on by chance.
func (l *likeness) extent() span {
	const runOn = 2 * reach
	all := l.stretches[0].a
	for _, s := range l.stretches {
		if s.gain >= l.stretches[0].gain/4 {
			all = span{min(all.from, s.a.from), max(all.to, s.a.to)}
		}
	}
	margin := min(runOn, (all.to-all.from)/4)
	return span{all.from + margin, all.to - margin}
}
