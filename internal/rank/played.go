package rank

import (
	"context"
	"slices"

	"melodyfind/internal/catalog"
	"melodyfind/internal/sketch"
)

// playedRound is one attempt at a performance. A search stops after the first that gives a strong match.
// Short windows survive more slips, but need more guesses.
type playedRound struct {
	window  int // notes
	guesses int
	repeats bool // also look up the stretches that have too few changes of pitch for a window
}

var playedRounds = [...]playedRound{
	{window: sketch.Notes, guesses: 5_000},
	{window: 5, guesses: 15_000, repeats: true},
	{window: minWindow, guesses: 30_000},
}

// playedFinalists is how many files are aligned with care.
const playedFinalists = 60

type playedSearch struct {
	catalog   *catalog.Catalog
	notes     catalog.Notes
	query     Performance
	lead, all []struck
	seeder    seeder
	chainer   chainer
	tried     recentKeys
	guesses   []guess
}

// Played ranks the files that hold a performance, wrong, missing and extra notes notwithstanding.
func Played(ctx context.Context, c *catalog.Catalog, query Performance, options Options) (matches []Match, err error) {
	if err := needNotes(len(query.Lead.Notes), minRankedNotes); err != nil {
		return nil, err
	}
	within := newScope(c, options)
	sameShape, err := isomorphicHits(ctx, c, within, query.Lead)
	if err != nil {
		return nil, err
	}
	query = query.opening()
	s := &playedSearch{
		catalog: c, notes: c.Slots(), query: query, lead: struckOf(query.Lead.Notes), all: struckOf(query.Notes),
		seeder: seeder{catalog: c, scope: within},
	}
	for _, round := range playedRounds {
		if err := s.propose(ctx, round); err != nil {
			return nil, err
		}
		matches = rankFiles(c, s.alignBest(slices.Clone(sameShape), options.Top), options, dropOverlaps, judgeNotes(query.Lead, s.notes.Len()))
		// With that many places of the very shape, the melody is too short for near misses to be of interest.
		if isSure(matches) || len(sameShape) > round.guesses {
			break
		}
	}
	return matches, nil
}

// alignBest aligns the most promising guesses with care, and adds them to the hits.
func (s *playedSearch) alignBest(hits []scored, top int) []scored {
	type place struct{ line, shift, start int }
	seen, room := map[place]bool{}, newShortlist(playedFinalists, top)
	for g := range cheapestFirst(s.guesses, func(g *guess) float32 { return float32(len(s.lead)) - g.found }) {
		line := s.catalog.LineAt(int(g.slot))
		at := place{line, g.shift, s.roughStart(g)}
		if seen[at] {
			continue
		}
		seen[at] = true
		admitted, full := room.admit(s.catalog.FileOf(line))
		if full {
			break
		}
		if admitted {
			hits = s.align(hits, line, *g)
		}
	}
	return hits
}

// roughStart is the same for most guesses that put the query in the same place.
func (s *playedSearch) roughStart(g *guess) int {
	if !s.query.Lead.Timed {
		return int(g.slot) - indexAt(s.lead, g.time)
	}
	first, last := s.lead[0].time, s.lead[len(s.lead)-1].time
	quarter := max(last-first, 0.01) / 4
	return int((float32(s.notes.Onsets[g.slot])/1000*g.pace - (g.time - first)) / quarter)
}

// align tries a guess against its line alone, and against all the notes of its score,
// where a tune may lie under other notes or pass between parts.
func (s *playedSearch) align(hits []scored, line int, g guess) []scored {
	notes, first, timed := s.catalog.Line(line), s.catalog.FirstSlot(line), s.query.Lead.Timed
	best := s.chainer.alongLine(s.lead, notes, int(g.slot)-first, g, timed)
	if all := s.catalog.AllNotes(s.catalog.FileOf(line)); timed && (all.Len() > notes.Len() || len(s.all) > len(s.lead)) {
		if among := s.chainer.amongAll(s.all, all, s.notes.Onsets[g.slot], g); among.score > best.score {
			best = among
		}
	}
	from, _ := slices.BinarySearch(notes.Onsets, best.from)
	to, _ := slices.BinarySearch(notes.Onsets, best.to+1)
	if best.score <= 0 || to <= from {
		return hits
	}
	return append(hits, scored{slot: uint32(first + from), notes: uint32(to - from), score: mostOtherwise * best.score, fit: &best.fit})
}
