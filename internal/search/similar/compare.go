package similar

import (
	"cmp"
	"math"
	"slices"

	"melodyfind/internal/support/num"
)

// comparison is all that is known of two scores. It rests on the two alone, and on how many others have their runs,
// so it is the same whichever was asked about, and whether by a search, for groups or to fold matches.
type comparison struct {
	a, b           *score
	figures        common
	chords         progression
	melodies, best likeness // the second may be of other lines. Both are zero if a glance left no hope
	clues          Clues
}

func (s *searcher) compare(a, b *score) *comparison {
	if cmp.Or(a.notes-b.notes, slices.Compare(a.all.Pitches, b.all.Pitches), slices.Compare(a.all.Onsets, b.all.Onsets)) > 0 {
		c := s.compare(b, a)
		c.a, c.b, c.chords, c.melodies, c.best = a, b, c.chords.swapped(), c.melodies.swapped(), c.best.swapped()
		return c
	}
	c := &comparison{a: a, b: b, figures: shareFigures(&a.changed, &b.changed), clues: Clues{One: 1}}
	if a.isStrophe() && b.isStrophe() {
		c.clues[Strophes] = 1
	} else {
		c.chords = shareChords(a, b, c.figures)
		c.noteRuns(s.weighRuns(a, b, runsOf(a, b, c.figures.anchors)))
		c.noteChords()
	}
	if c.isHopeful() {
		s.alignLines(c)
	}
	c.noteLines()
	return c
}

// isHopeful reports whether the lines are worth aligning, which costs several times as much as all else.
// Short melodies cost little, and their variants may share hardly a figure.
func (c *comparison) isHopeful() bool {
	const leastOdds, manyFigures, oneFigure = -2, 5, 0.7
	shorter := min(c.a.lines[c.a.melody].Len(), c.b.lines[c.b.melody].Len())
	return c.clues[Strophes] == 1 || c.clues.Odds(ByArrangement) >= leastOdds || c.figures.support >= manyFigures ||
		shorter <= shortLine && c.figures.support >= oneFigure
}

// alignLines compares the melodies. If the figures point to other lines it tries those too, as either score may hide its melody in an inner part.
func (s *searcher) alignLines(c *comparison) {
	const otherPairs, leastWeight, plainToSee = 2, 1.5, 0.7
	c.melodies = s.liken(c.a.outline(c.a.melody), c.b.outline(c.b.melody))
	c.best = c.melodies
	pairs := linePairs(c.a, c.b, c.figures.anchors)
	for _, p := range pairs[:min(len(pairs), otherPairs)] {
		if p.weight >= leastWeight && c.melodies.strength() < plainToSee && (p.a != c.a.melody || p.b != c.b.melody) {
			if l := s.liken(c.a.outline(p.a), c.b.outline(p.b)); l.gain > c.best.gain {
				c.best = l
			}
		}
	}
}

// weights returns how much of each score's melody the lines of the best alignment come to, which may be lesser parts.
func (c *comparison) weights() (a, b float32) {
	if c.best.a == nil {
		return 0, 0
	}
	return min(1, (1+c.best.a.worth)/(1+c.melodies.a.worth)), min(1, (1+c.best.b.worth)/(1+c.melodies.b.worth))
}

// Clue is a measured number that the verdict weighs. Those that grow with the length of a score are logarithms.
type Clue int

const (
	One      Clue = iota
	Strophes      // both scores are
	Strength      // of the best alignment of lines, against the whole of both melodies
	Gain          // of that alignment

	RareRuns  // how many runs both have that few other files do
	RunLength // how much longer such runs are than chance makes them

	ChordGain
	ChordNovelty // how many chords they have, but for loops
	SameKey
	SameTempo
	OtherMelodies // both have a clear melody, and the two differ

	ClueCount
)

// loopGain is the most that an alignment of a loop of a bar or two gains.
const loopGain = 7

// Clues is the evidence that two scores are related.
type Clues [ClueCount]float32

// Way is one in which two scores may be related. Each has weights of its own, so that what speaks against one is
// not held against another: a version may have new chords, or no melody.
type Way int

const (
	ByMelody Way = iota
	ByArrangement
	ByPassage // which does not make them one piece
	Ways
)

func (c *comparison) noteRuns(rare, length float32) {
	c.clues[RareRuns], c.clues[RunLength] = num.Log(1+rare), num.Log(1+length)
}

func (c *comparison) noteChords() {
	const tempoSpread = 0.04 // transcribers of one recording differ by as much
	c.clues[ChordGain], c.clues[ChordNovelty] = num.Log(1+c.chords.gain), num.Log(1+c.chords.novelty)
	c.clues[SameKey] = num.OneIf(c.chords.shift == 0)
	c.clues[SameTempo] = float32(math.Exp(-float64(num.Square(c.chords.tempo / tempoSpread))))
}

func (c *comparison) noteLines() {
	const sameStrength, sameGain = 0.5, 18 // of melodies that are the same
	if a, b := c.weights(); a > 0 {
		c.clues[Strength], c.clues[Gain] = c.best.strength()*sqrt(sqrt(a*b)), num.Log(1+max(c.best.gain, 0))
	}
	c.clues[OtherMelodies] = min(c.a.tune(), c.b.tune()) * (1 - min(c.clues[Strength]/sameStrength, num.Ramp(c.best.gain, loopGain, sameGain)))
}

// Allows reports whether the clues can speak for a way. Of two strophes only the melodies are compared.
func (c *Clues) Allows(way Way) bool { return way == ByMelody || c[Strophes] == 0 }

// Odds returns the log odds that two scores are related in one way.
func (c *Clues) Odds(way Way) (sum float64) {
	if !c.Allows(way) {
		return math.Inf(-1)
	}
	for clue, value := range c {
		sum += Weights[way][clue] * float64(value)
	}
	// One loop may accompany two pieces, and be taken for the melody of both. Then it explains their chords too.
	const mostOfBoth, loopOdds = 0.3, -2
	if way == ByArrangement && c[Strength] >= mostOfBoth && c[Gain] < num.Log(1+loopGain) {
		return min(sum, loopOdds)
	}
	return sum
}

// PieceOdds returns the log odds that two scores are one piece.
func (c *Clues) PieceOdds() float64 {
	a, b := c.Odds(ByMelody), c.Odds(ByArrangement)
	return max(a, b) + math.Log1p(math.Exp(-math.Abs(a-b)))
}

// ChanceOf turns log odds into a probability.
func ChanceOf(logOdds float64) float64 { return 1 / (1 + math.Exp(-logOdds)) }

// scoreOf is a flattened chance, so that sure matches still differ.
func scoreOf(logOdds float64) float64 {
	const spread = 4
	return ChanceOf(logOdds / spread)
}
