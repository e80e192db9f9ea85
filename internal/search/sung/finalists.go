package sung

import (
	"cmp"
	"slices"

	"melodyfind/internal/search"
	"melodyfind/internal/support/num"
)

func (s *engine) Place(g *guess) (search.Place, bool) {
	const farFromStart = 8 // notes; the alignment moves a start by fewer
	note := g.firstNote(s.Line)
	return search.Place{Start: s.Line.Slot(note) / 2}, !s.Options.AtStart || note < farFromStart
}

// Align aligns every guess once, and those that come near the best again, with key and tempo refitted.
func (s *engine) Align(guesses []guess, _ int) []search.Match {
	const near, mostAgain = 7, 40 // log odds; alignments
	known := len(s.assessed)
	for _, g := range guesses {
		if a, ok := s.assess(g); ok {
			s.assessed = append(s.assessed, a)
		}
	}
	fresh := s.assessed[known:]
	slices.SortStableFunc(fresh, byOdds)
	for i, first := range fresh[:min(len(fresh), mostAgain)] {
		if i < mostAgain/4 || first.Odds > fresh[0].Odds-near {
			if again, ok := s.assess(first.guess); ok {
				fresh[i] = again
			}
		}
	}
	hits := slices.Clone(s.sameShape)
	for _, a := range s.assessed {
		hits = append(hits, a.Scored)
	}
	return search.RankFiles(s.Catalog, hits, s.Options, search.DropOverlaps, s.judge)
}

// assessment is the outcome of an alignment.
type assessment struct {
	guess // refitted to it
	search.Scored
}

func byOdds(a, b assessment) int { return cmp.Compare(b.Odds, a.Odds) }

// assess aligns the hum at a guess, refits the guess to the result, and weighs the evidence.
func (s *engine) assess(g guess) (a assessment, ok bool) {
	aligned := s.aligner.align(&g)
	if len(aligned.runs) == 0 {
		return a, false
	}
	s.aligner.refit(&g, aligned)
	evidence := s.weigh(&g)
	odds := Fitted().Odds(&evidence)
	return assessment{g, search.Scored{
		Slot: s.Line.Slot(aligned.first()), Notes: aligned.last() + 1 - aligned.first(), Score: scoreOf(odds), Odds: odds, Alignment: s.aligner.result(),
	}}, true
}

// weigh returns the evidence of the last alignment.
func (s *engine) weigh(g *guess) Evidence {
	const usualScore = 3000 // notes
	e := s.aligner.weigh(g)
	e.Passage[PlacesInScore] = num.Log(float32(s.Catalog.NotesIn(s.Line.File())) / usualScore)
	return e
}
