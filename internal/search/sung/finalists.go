package sung

import (
	"cmp"
	"context"
	"slices"

	"melodyfind/internal/search"
	"melodyfind/internal/store/catalog"
	"melodyfind/pitch"
)

func (s *engine) Place(g *guess) (search.Place, bool) {
	const farFromStart = 8 // notes; the alignment moves a start by fewer
	note := g.firstNote(s.Line)
	return search.Place{Start: s.Line.Slot(note) / 2}, !s.Options.AtStart || note < farFromStart
}

// Align aligns every guess once, and the best again.
func (s *engine) Align(guesses []guess, round int) []search.Match {
	var assessed []assessment
	for _, g := range guesses {
		if a, ok := s.assess(g); ok {
			assessed = append(assessed, a)
		}
	}
	slices.SortStableFunc(assessed, func(a, b assessment) int { return cmp.Compare(b.odds, a.odds) })
	room := search.NewShortlist(efforts[round].Echoed)
	for _, first := range assessed {
		admitted, full := room.Admit(s.Catalog.FileAt(first.slot))
		if full {
			break
		}
		if !admitted {
			continue
		}
		if a, ok := s.assess(first.guess); ok {
			s.hits = append(s.hits, search.Scored{Slot: s.Line.Slot(a.first), Notes: a.notes, Score: s.scale.score(a.odds), Odds: a.odds, Alignment: s.aligner.result()})
			s.finalists = append(s.finalists, Finalist{s.Line.File(), a.evidence})
		}
	}
	return search.RankFiles(s.Catalog, slices.Clone(s.hits), s.Options, search.DropOverlaps, search.Judge{Kind: search.Sung, Telling: float64(len(s.hum.changes(ordinary)))})
}

// assessment is the outcome of an alignment.
type assessment struct {
	guess            // refitted to it
	first, notes int // in its line
	evidence     Evidence
	odds         float32
}

// assess aligns the hum at a guess, refits the guess to the result, and weighs the evidence.
func (s *engine) assess(g guess) (a assessment, ok bool) {
	aligned := s.aligner.align(&g)
	if len(aligned.runs) == 0 {
		return a, false
	}
	s.aligner.refit(&g, aligned)
	e := s.aligner.weigh(&g)
	e.weighSource(s.Catalog, s.Line)
	return assessment{g, aligned.first(), aligned.last() + 1 - aligned.first(), e, e.Odds(&fitted.Weights)}, true
}

// Finalist is an alignment that a search ranked.
type Finalist struct {
	File     int
	Evidence Evidence
}

// Finalists runs a search, and returns what it weighed and the changes of pitch that it heard, for fitting the weights.
func Finalists(ctx context.Context, c *catalog.Catalog, track pitch.Track, options search.Options) (finalists []Finalist, changes int, err error) {
	s, err := newEngine(c, track, options)
	if err != nil {
		return nil, 0, err
	}
	_, err = s.Run(ctx, s, efforts)
	return s.finalists, len(s.hum.changes(ordinary)), err
}
