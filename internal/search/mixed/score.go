package mixed

import (
	"melodyfind/internal/hear/chords"
	"melodyfind/internal/hear/dsp"
	"melodyfind/internal/search"
)

// The clues. A line is all that another arrangement shares with a score, so the score's other notes
// can only add to what it earns.
const (
	lineWorth     = iota // the root of its alignment's worth, as chance varies more the more notes there are
	lineLikeness         // of its pitch classes to those that were heard
	addedLikeness        // when all the notes of the score join the line
	lineTune             // how much the line is the melody there, from 0 to 1
	sungOdds             // by how much package sung sets the file above one that it does not find
	clueCount
)

// Clues is what speaks for a passage.
type Clues [clueCount]float32

// Candidate is a passage that was aligned.
type Candidate struct {
	File  int
	Clues Clues
	Prior float32 // the log odds of its key and tempo

	slot, notes int
	fit         search.Alignment
}

// Odds returns the log odds that a candidate is what was played, but for a constant.
func (c *Candidate) Odds() float32 {
	odds := c.Prior
	for i, clue := range c.Clues {
		odds += Weights[i] * clue
	}
	return odds
}

// assess aligns a guess against its line, and against all the notes of its score.
func (s *soundSearch) assess(g guess) {
	note := s.Line.MoveTo(g.slot)
	best := s.ofLine.align(s.Line, note, g)
	c := Candidate{File: s.Line.File(), Prior: g.prior()}
	c.Clues = Clues{lineWorth: dsp.Sqrt(best.worth), lineLikeness: s.classes.likeness(s.Line, best, g), sungOdds: s.asSung[c.File]}
	if s.score.OpenAll(c.File); s.score.Len() > s.Line.Len() {
		among := s.ofScore.align(s.score, s.score.Search(s.Line.Onset(note)), g)
		c.Clues[addedLikeness] = max(s.classes.likeness(s.score, among, g)-c.Clues[lineLikeness], 0)
		if among.worth > best.worth {
			best = among
		}
	}
	if len(best.path) < search.MinWindow {
		return
	}
	from, to := s.Line.Search(best.path[0].onset), s.Line.Search(best.path[len(best.path)-1].onset+1)
	if to <= from {
		return
	}
	c.slot, c.notes = s.Line.Slot(from), to-from
	c.Clues[lineTune] = search.TuneOf(s.Line, from, to)
	c.fit = search.Alignment{Shift: float64(g.shift), Anchors: make([]search.Anchor, len(best.path))}
	for i, p := range best.path {
		c.fit.Anchors[i] = search.Anchor{Query: s.start + float64(p.frame)*chords.Step, Score: float64(p.onset) / 1000}
	}
	s.candidates = append(s.candidates, c)
}
