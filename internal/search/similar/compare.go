package similar

import (
	"cmp"
	"slices"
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
	if cmp.Or(a.notes()-b.notes(), slices.Compare(a.all.Pitches, b.all.Pitches), slices.Compare(a.all.Onsets, b.all.Onsets)) > 0 {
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
