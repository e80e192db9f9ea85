package similar

import (
	"cmp"
	"math"
	"slices"

	"melodyfind/internal/search"
	"melodyfind/internal/store/catalog"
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
		const tempoSpread = 0.04 // transcribers of one recording differ by as much
		c.chords = shareChords(a, b, c.figures)
		rare, length := s.weighRuns(a, b, runsOf(a, b, c.figures.anchors))
		c.clues[RareRuns], c.clues[RunLength] = num.Log(1+rare), num.Log(1+length)
		c.clues[ChordGain], c.clues[ChordNovelty] = num.Log(1+c.chords.gain), num.Log(1+c.chords.novelty)
		c.clues[SameKey] = num.OneIf(c.chords.shift == 0)
		c.clues[SameTempo] = float32(math.Exp(-float64(num.Square(c.chords.tempo / tempoSpread))))
	}
	if c.isHopeful() {
		s.alignLines(c)
	}
	const sameStrength, sameGain = 0.5, 18 // of melodies that are the same
	if ofA, ofB := c.weights(); ofA > 0 {
		c.clues[Strength], c.clues[Gain] = c.best.strength()*sqrt(sqrt(ofA*ofB)), num.Log(1+max(c.best.gain, 0))
	}
	c.clues[OtherMelodies] = min(a.tune(), b.tune()) * (1 - min(c.clues[Strength]/sameStrength, num.Ramp(c.best.gain, loopGain, sameGain)))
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

func ChanceOf(logOdds float64) float64 { return 1 / (1 + math.Exp(-logOdds)) }

// scoreOf is a flattened chance, so that sure matches still differ.
func scoreOf(logOdds float64) float64 {
	const spread = 4
	return ChanceOf(logOdds / spread)
}

type Relation uint8

const (
	Faint Relation = iota
	SharedPassage
	Version
	Arrangement
	SameNotes
)

// Verdict is how two scores are related, and how surely.
type Verdict struct {
	Relation Relation
	Chance   float64 // that they are one piece; or for a SharedPassage, that it is no accident
	// Shared is how much of the first score's melody the second has, and SharedOfFile how much of the second's the first has.
	Shared, SharedOfFile float64
	SharedChords         float64   // how much of the first goes through the chords of the second, if that is more than chance
	Passages             []Passage // best first
}

// Passage is one stretch of music in both scores.
type Passage struct {
	Query, File search.Hit
}

func (v *Verdict) Confidence() search.Confidence {
	if v.Chance < leastRelated {
		return search.Weak
	}
	return search.ConfidenceOf(v.Chance)
}

// leastRelated is above what makes a hum worth a listen, as a relative that is not weak is named for its relation.
const leastRelated = 0.25

func isWeak(logOdds float64) bool { return ChanceOf(logOdds) < leastRelated }

// IsOnePiece reports versions at even odds or better.
func (v *Verdict) IsOnePiece() bool {
	return v.Relation >= Version && v.Chance >= 0.5 && len(v.Passages) > 0
}

func (v *Verdict) isWhole() bool {
	const most = 0.7
	return min(v.Shared, v.SharedOfFile) >= most
}

// verdict also returns the log odds of its chance.
func (c *comparison) verdict() (v Verdict, odds float64) {
	ofA, ofB := c.weights()
	v = Verdict{Shared: float64(ofA * c.best.sharedA), SharedOfFile: float64(ofB * c.best.sharedB), Passages: c.best.passages()}
	fewNotes, fewChords := isPassage(v.Shared, v.SharedOfFile), true
	if odds = c.clues.PieceOdds(); !isWeak(c.clues.Odds(ByArrangement)) {
		v.SharedChords, fewChords = float64(c.chords.sharedA), isPassage(float64(c.chords.sharedA), float64(c.chords.sharedB))
	}
	if ours, theirs := c.a.melodyIn(c.chords.a), c.b.melodyIn(c.chords.b); ours.Notes > 0 && theirs.Notes > 0 && (len(v.Passages) == 0 || fewNotes && !fewChords) {
		v.Passages = slices.Insert(v.Passages, 0, Passage{ours, theirs})
	}
	switch passage := max(odds, c.clues.Odds(ByPassage)); {
	case haveSameNotes(c.a.all, c.b.all) || slices.EqualFunc(c.a.lines, c.b.lines, func(a, b catalog.Line) bool { return haveSameNotes(a.Notes, b.Notes) }):
		whole := span{0, math.MaxInt32}
		v, odds = Verdict{Relation: SameNotes, Shared: 1, SharedOfFile: 1, Passages: []Passage{{c.a.melodyIn(whole), c.b.melodyIn(whole)}}}, math.Inf(1)
	case isWeak(passage):
	case isWeak(odds):
		v.Relation, odds = SharedPassage, passage
	case c.sharesParts():
		v.Relation = Arrangement
	case fewNotes && fewChords:
		v.Relation, odds = SharedPassage, passage
	default:
		v.Relation = Version
	}
	v.Chance = ChanceOf(odds)
	return v, odds
}

// haveSameNotes ignores their lengths, as the catalog does for copies.
func haveSameNotes(a, b catalog.Notes) bool {
	return slices.Equal(a.Pitches, b.Pitches) && slices.Equal(a.Onsets, b.Onsets)
}

// isPassage reports too little in common for one piece. Versions often differ in half, by their solos and
// introductions, and a whole strophe may be a tenth of a fantasia on it.
func isPassage(a, b float64) bool {
	const ofEither, ofBoth, whole = 0.35, 0.15, 0.8
	return max(a, b) < ofEither || min(a, b) < ofBoth && (max(a, b) < whole || min(a, b) < ofBoth/2)
}

// sharesParts tells the same arrangement from another. One may have a part more, but not a second song.
// A lone melody has no arrangement but its notes.
func (c *comparison) sharesParts() bool {
	ofSmaller, ofLarger := 0.8, 0.65
	if min(len(c.a.lines), len(c.b.lines)) == 1 {
		ofSmaller, ofLarger = 0.9, 0.9
	}
	shared, ours, theirs := float64(c.figures.figures), float64(len(c.a.figures)), float64(len(c.b.figures))
	return shared > 0 && shared >= ofSmaller*min(ours, theirs) && shared >= ofLarger*max(ours, theirs)
}

// isMedley reports that two scores are each mostly in the query, but one after the other.
func isMedley(rivals []*rival) bool {
	firstEnd, lastStart := math.MaxInt, -1
	for _, r := range rivals {
		if r.within != (span{}) && r.Confidence() == search.Strong {
			firstEnd, lastStart = min(firstEnd, r.within.to), max(lastStart, r.within.from)
		}
	}
	return firstEnd <= lastStart
}

// extent returns where in the first melody the second lies, less a few notes that may have run on by chance.
// It is empty unless most of the second is there.
func (c *comparison) extent() span {
	const ofSong, ofMedley, runOn = 0.6, 0.05, 2 * reach
	l := &c.melodies
	if l.sharedB < ofSong || l.sharedA < ofMedley {
		return span{}
	}
	all := l.stretches[0].a
	for _, s := range l.stretches {
		if s.gain >= l.stretches[0].gain/4 {
			all = span{min(all.from, s.a.from), max(all.to, s.a.to)}
		}
	}
	margin := min(runOn, (all.to-all.from)/4)
	return span{all.from + margin, all.to - margin}
}
