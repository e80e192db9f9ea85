package similar

import (
	"math"
	"slices"

	"melodyfind/internal/search"
	"melodyfind/internal/store/catalog"
)

// Relation is what one score is to another.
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

// Confidence puts the chance in a word.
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
