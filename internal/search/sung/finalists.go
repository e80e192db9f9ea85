package sung

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"melodyfind/internal/search"
	"melodyfind/internal/store/catalog"
	"melodyfind/pitch"
)

// conclude aligns the best new guesses with care, and ranks all that have been so far.
func (s *sungSearch) conclude(round sungRound) []search.Match {
	search.EchoBest(s.catalog, s.cheapestFirst(), round.finalists, func(g *guess) int { return g.slot }, func(g guess, echo int) {
		s.test(guess{slot: echo, time: g.time, pace: g.pace})
	})
	var assessed []assessment
	for _, g := range s.bestGuesses(round.shortlist) {
		if a, ok := s.assess(g); ok {
			assessed = append(assessed, a)
		}
	}
	slices.SortStableFunc(assessed, func(a, b assessment) int { return cmp.Compare(b.odds, a.odds) })
	room := search.NewShortlist(round.finalists, s.options.Top)
	for _, first := range assessed {
		admitted, full := room.Admit(s.catalog.FileAt(first.slot))
		if full {
			break
		}
		if !admitted {
			continue
		}
		if a, ok := s.assess(first.guess); ok {
			s.hits = append(s.hits, search.Scored{Slot: s.line.Slot(a.first), Notes: a.notes, Score: s.scale.score(a.odds), Alignment: s.aligner.result()})
			s.finalists = append(s.finalists, Finalist{s.line.File(), a.evidence})
		}
	}
	return search.RankFiles(s.catalog, slices.Clone(s.hits), s.options, search.DropOverlaps, s.scale.judge)
}

func (s *sungSearch) cheapestFirst() iter.Seq[*guess] {
	return search.CheapestFirst(s.guesses, func(g *guess) float32 { return g.cost })
}

func (s *sungSearch) bestGuesses(files int) (best []guess) {
	const farFromStart = 8 // notes; the alignment moves a start by fewer
	room := search.NewShortlist(files, s.options.Top)
	for g := range s.cheapestFirst() {
		note := g.firstNote(s.line)
		start := s.line.Slot(note)
		if cost, done := s.quickCosts[start/2]; done && cost <= g.cost {
			continue
		}
		if s.options.AtStart && note >= farFromStart {
			continue
		}
		admitted, full := room.Admit(s.catalog.FileAt(g.slot))
		if full {
			break
		}
		if admitted {
			s.quickCosts[start/2] = g.cost
			best = append(best, *g)
		}
	}
	return best
}

// assessment is the outcome of an alignment.
type assessment struct {
	guess            // refitted to it
	first, notes int // in its line
	evidence     Evidence
	odds         float32
}

// assess aligns the hum at a guess, refits the guess to the result, and weighs the evidence.
func (s *sungSearch) assess(g guess) (a assessment, ok bool) {
	aligned := s.aligner.align(&g)
	if len(aligned.runs) == 0 {
		return a, false
	}
	s.aligner.refit(&g, aligned)
	e := s.aligner.weigh(&g)
	e.weighSource(s.catalog, s.line)
	return assessment{g, aligned.first(), aligned.last() + 1 - aligned.first(), e, e.Odds(&fitted.Weights)}, true
}

// Finalist is an alignment that a search ranked.
type Finalist struct {
	File     int
	Evidence Evidence
}

// Finalists runs a search, and returns what it weighed and the changes of pitch that it heard, for fitting the weights.
func Finalists(ctx context.Context, c *catalog.Catalog, track pitch.Track, options search.Options) (finalists []Finalist, changes int, err error) {
	s, err := newSungSearch(c, track, options)
	if err != nil {
		return nil, 0, err
	}
	_, err = s.run(ctx)
	return s.finalists, len(s.hum.changes(ordinary)), err
}
