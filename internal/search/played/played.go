// Package played finds notes that were played or typed. Its stages, in order:
//
//  1. notes: the top line of the query, and its other voices (notes.go).
//  2. seeds: the tree and its sketches give the places that fit each window of notes (tree.Seeder).
//  3. guess: a seed fixes a place, a tempo and a key for the whole query (guess.go).
//  4. quick test: the query is followed note by note from each guess (quicktest.go).
//  5. alignment: the best get the best chain of matching notes (alignment.go).
//  6. score: the share of notes in that chain, less slips in timing (alignment.go).
//  7. confidence: the score is set against what wrong tunes reach (search.JudgeNotes).
//
// This file runs them in rounds.
package played

import (
	"context"
	"iter"
	"slices"

	"melodyfind/internal/search"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/tree"
)

// playedRound is one attempt at a performance. A search stops after the first that gives a strong match.
// Short windows survive more slips, but need more guesses.
type playedRound struct {
	window  int // notes
	guesses int
	repeats bool // also look up the stretches that have too few changes of pitch for a window
}

var playedRounds = [...]playedRound{
	{window: 7, guesses: 5_000},
	{window: 5, guesses: 15_000, repeats: true},
	{window: search.MinWindow, guesses: 30_000},
}

// playedFinalists is how many files are aligned with care.
const playedFinalists = 60

type playedSearch struct {
	catalog     *catalog.Catalog
	line, score *catalog.Reader // a guess's line, and all the notes of its file
	query       Performance
	lead, all   []struck
	anyOctave   bool // some of the query's octaves are guesses
	allGuessed  bool // all are, and none of its notes is left out of the alignment
	within      *search.Scope
	seeder      *tree.Seeder
	aligner     aligner
	tried       search.RecentKeys
	guesses     []guess
}

// Search ranks the files that hold a performance, wrong, missing and extra notes notwithstanding.
func Search(ctx context.Context, c *catalog.Catalog, query Performance, options search.Options) (matches []search.Match, err error) {
	if err := search.NeedNotes(len(query.Lead.Notes), search.MinRankedNotes); err != nil {
		return nil, err
	}
	within, telling := search.NewScope(c, options), search.TellingChanges(c, query.Lead)
	whole, err := wholeHits(ctx, c, within, query, telling)
	if err != nil {
		return nil, err
	}
	notes := len(query.Lead.Notes)
	query = query.opening()
	s := &playedSearch{
		catalog: c, line: c.NewReader(), score: c.NewReader(), query: query, lead: struckOf(query.Lead.Notes), all: struckOf(query.Notes),
		within: within, seeder: within.Seeder(c), anyOctave: query.open() != nil,
		allGuessed: len(query.Guessed) == notes && !slices.Contains(query.Guessed[1:], false),
	}
	for i := 0; s.anyOctave && i < len(s.lead); i++ {
		s.lead[i].anyOctave, s.all[i].anyOctave = true, true
	}
	judge := search.JudgeNotes(telling*float64(len(query.Lead.Notes))/float64(notes), query.Lead.Timed, c.SearchedNotes())
	for _, round := range playedRounds {
		if err := s.propose(ctx, round); err != nil {
			return nil, err
		}
		matches = search.RankFiles(c, s.alignBest(slices.Clone(whole), options.Top), options, search.DropOverlaps, judge)
		// With that many places of the very shape, the melody is too short for near misses to be of interest.
		if search.IsSure(matches) || len(whole) > round.guesses {
			break
		}
	}
	return matches, nil
}

// wholeHits looks the whole lead up in the tree.
func wholeHits(ctx context.Context, c *catalog.Catalog, within *search.Scope, query Performance, telling float64) ([]search.Scored, error) {
	hits, err := search.IsomorphicHits(ctx, c, within, query.Lead, telling)
	open := query.open()
	if err != nil || open == nil {
		return hits, err
	}
	others, err := search.OtherWayHits(ctx, c, within, query.Lead, open)
	return append(hits, others...), err
}

func (s *playedSearch) likeliestFirst() iter.Seq[*guess] {
	return search.CheapestFirst(s.guesses, func(g *guess) float32 { return float32(len(s.lead)) + opensLine - g.found })
}

// alignBest aligns the most promising guesses with care, and adds them to the hits.
func (s *playedSearch) alignBest(hits []search.Scored, top int) []search.Scored {
	type place struct{ line, shift, start int }
	seen, room := map[place]bool{}, search.NewShortlist(playedFinalists, top)
	search.EchoBest(s.catalog, s.likeliestFirst(), playedFinalists, func(g *guess) int { return g.slot }, s.testEcho)
	for g := range s.likeliestFirst() {
		note := s.line.MoveTo(g.slot)
		at := place{s.line.Slot(0), g.shift, s.roughStart(g, note)}
		if seen[at] {
			continue
		}
		seen[at] = true
		admitted, full := room.Admit(s.line.File())
		if full {
			break
		}
		if admitted {
			hits = s.align(hits, note, *g)
		}
	}
	return hits
}

// roughStart is the same for most guesses that put the query in the same place.
func (s *playedSearch) roughStart(g *guess, note int) int {
	if !s.query.Lead.Timed {
		return note - indexAt(s.lead, g.time)
	}
	first, last := s.lead[0].time, s.lead[len(s.lead)-1].time
	quarter := max(last-first, 0.01) / 4
	return int((float32(s.line.Onset(note))/1000*g.pace - (g.time - first)) / quarter)
}

// align tries a guess against its line alone, which is open, and against all the notes of its score,
// where a tune may lie under other notes or pass between parts.
func (s *playedSearch) align(hits []search.Scored, note int, g guess) []search.Scored {
	timed := s.query.Lead.Timed
	best := s.aligner.alongLine(s.lead, s.line, note, g, timed)
	if s.score.OpenAll(s.line.File()); timed && (s.score.Len() > s.line.Len() || len(s.all) > len(s.lead)) {
		if among := s.aligner.amongAll(s.all, s.score, s.line.Onset(note), g); among.score > best.score {
			best = among
		}
	}
	from, to := s.line.Search(best.from), s.line.Search(best.to+1)
	if best.score <= 0 || to <= from {
		return hits
	}
	if s.allGuessed {
		if score, ok := search.InAnyOctaves(s.line, from, s.query.Lead); ok {
			return append(hits, search.Scored{Slot: s.line.Slot(from), Notes: len(s.lead), Score: score})
		}
	}
	prominence := float32(1) // of a whole texture, whichever line it was found by
	if len(s.all) == len(s.lead) {
		prominence = search.Prominence(s.line, from, to, timed)
	}
	return append(hits, search.Scored{Slot: s.line.Slot(from), Notes: to - from, Score: search.Inexact(best.score, prominence), Alignment: &best.fit})
}
