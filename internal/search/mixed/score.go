package mixed

import (
	"melodyfind/internal/hear/chords"
	"melodyfind/internal/hear/dsp"
	"melodyfind/internal/search"
	"melodyfind/pitch"
)

// The clues. A line is all that another arrangement shares with a score, so the score's other notes
// can only add to what it earns.
const (
	lineWorth     = iota // the root of its alignment's worth, as chance varies more the more notes there are
	addedLikeness        // to the pitch classes that were heard, when all the notes of the score join the line
	clueCount
)

// Clues is what speaks for a passage.
type Clues [clueCount]float32

// Weights turns clues into log odds. They come from internal/tools/fitmixed.
var Weights = Clues{lineWorth: 5, addedLikeness: 14.2}

// Candidate is a passage that was aligned.
type Candidate struct {
	File  int
	Clues Clues
	Prior float32 // the log odds of its key and tempo

	likeness    float32 // of the line or of all the notes, whichever is more
	tune        float32 // how much its line is the tune there, from 0 to 1
	slot, notes int
	fit         search.Alignment
}

// Odds returns the log odds that a candidate is what was played, but for a constant.
func (c *Candidate) Odds(weights Clues) float32 {
	odds := c.Prior
	for i, clue := range c.Clues {
		odds += weights[i] * clue
	}
	return odds
}

// assess aligns a guess against its line, which is open, and against all the notes of its score.
func (s *soundSearch) assess(note int, g guess) {
	c := Candidate{File: s.Line.File(), Prior: g.prior()}
	best := s.aligner.align(s.Line, note, g)
	c.Clues[lineWorth], c.likeness = dsp.Sqrt(best.worth), s.classes.likeness(s.Line, best, g)
	if s.score.OpenAll(c.File); s.score.Len() > s.Line.Len() {
		among := s.aligner.align(s.score, s.score.Search(s.Line.Onset(note)), g)
		c.Clues[addedLikeness] = max(s.classes.likeness(s.score, among, g)-c.likeness, 0)
		c.likeness += c.Clues[addedLikeness]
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
	for i := from; i < to; i++ {
		c.tune += float32(s.Line.Tune(i)) / float32(pitch.MaxTune*c.notes)
	}
	c.fit = search.Alignment{Shift: float64(g.shift), Anchors: make([]search.Anchor, len(best.path))}
	for i, p := range best.path {
		c.fit.Anchors[i] = search.Anchor{Query: s.start + float64(p.frame)*chords.Step, Score: float64(p.onset) / 1000}
	}
	s.candidates = append(s.candidates, c)
}
