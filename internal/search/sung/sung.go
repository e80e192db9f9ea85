// Package sung finds a hummed, sung or whistled tune. Its stages, in order:
//
//  1. notes: the pitch track is cut into notes, in several ways (notes.go).
//  2. seeds: the tree and its sketches give the places that fit each window of notes (tree.Seeder).
//  3. guess: a seed fixes a place, a tempo and a key for the whole hum (guess.go).
//  4. quick test: thousands of guesses are time-warped on coarse frames (quicktest.go).
//  5. alignment: the best cut the hum into the line's notes, are refitted, and cut it again (alignment.go).
//  6. score: clues from the alignment are weighed (score.go).
//  7. confidence: the score is set against what wrong tunes reach (confidence.go).
//
// This file runs them in rounds, and finalists.go chooses the guesses that go on to alignment.
package sung

import (
	"context"
	"fmt"
	"math"
	"slices"

	"melodyfind/internal/search"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/tree"
	"melodyfind/internal/tree/sketch"
	"melodyfind/pitch"
)

// lookup is one pass over the windows of a hum.
type lookup struct {
	hearing
	window  int     // notes
	stretch float64 // by which the singer is supposed to widen intervals
}

// sungRound is one attempt at a hum. Most are plain to see, so a search starts cheaply and stops once it is sure.
type sungRound struct {
	lookups   []lookup
	openings  []lookup // of the hum's first windows, among the openings of lines
	guesses   int      // guesses for each lookup, shared among its windows
	shortlist int      // files that get an alignment
	finalists int      // files that get a second, with key and tempo refitted
}

var sungRounds = [...]sungRound{
	{
		lookups: []lookup{{keen, 8, 1}, {ordinary, 8, 1}, {broad, 8, 1}},
		guesses: 600, shortlist: 40, finalists: 15,
	},
	{
		lookups:  []lookup{{keen, 8, 1}, {ordinary, 8, 1}, {broad, 8, 1}, {keenest, 8, 0.7}, {ordinary, 8, 1.35}, {ordinary, 5, 1}, {broad, 5, 1}},
		openings: []lookup{{keen, 5, 1}, {ordinary, 4, 1}, {broad, 4, 1}},
		guesses:  1800, shortlist: 120, finalists: 25,
	},
	{
		lookups:  []lookup{{keen, 5, 1}, {ordinary, 6, 1}, {broad, 8, 1}, {keenest, 5, 0.7}, {keen, 4, 1}, {broad, 5, 1}},
		openings: []lookup{{keen, 4, 1}, {ordinary, 5, 1}, {broad, 4, 1}},
		guesses:  6000, shortlist: 400, finalists: 40,
	},
}

// effortFor scales the guesses of a round. A larger collection has more wrong places with a near sketch,
// and a caller who wants a long list wants more than the one right tune.
func effortFor(slots, top int) float64 {
	const smallCollection, growth = 100_000, 0.1
	effort := math.Pow(max(float64(slots)/smallCollection, 1), growth)
	if top == 0 || top > 20 {
		effort *= 4
	}
	return effort
}

type sungSearch struct {
	catalog *catalog.Catalog
	options search.Options
	line    *catalog.Reader // shared by all the stages
	hum     *hum
	scale   humScale
	within  *search.Scope
	seeder  *tree.Seeder
	quick   *quickTester
	aligner *aligner

	tried      search.RecentKeys
	guesses    []guess
	quickCosts map[int]float32 // of the guesses already shortlisted, by about where they start
	hits       []search.Scored
	finalists  []Finalist
}

// Search ranks the files that hold a hummed, sung or whistled tune. Heard is the track as whole notes.
func Search(ctx context.Context, c *catalog.Catalog, track pitch.Track, heard search.Melody, options search.Options) (matches []search.Match, err error) {
	s, err := newSungSearch(c, track, options)
	if err != nil {
		return nil, err
	}
	s.hits = sameShapeAsHeard(c, s.within, heard)
	return s.run(ctx)
}

func (s *sungSearch) run(ctx context.Context) (matches []search.Match, err error) {
	for _, round := range sungRounds {
		if err := s.proposeRound(ctx, round); err != nil {
			return nil, err
		}
		if matches = s.conclude(round); search.IsSure(matches) {
			break
		}
	}
	return matches, nil
}

func newSungSearch(c *catalog.Catalog, track pitch.Track, options search.Options) (*sungSearch, error) {
	h := newHum(track)
	if len(h.changes(keenest)) < search.MinWindow {
		return nil, fmt.Errorf("%w: fewer than %d changes of pitch were heard; sing for five to ten seconds", search.ErrTooShort, search.MinWindow)
	}
	line, within := c.NewReader(), search.NewScope(c, options)
	seeder := within.Seeder(c)
	seeder.MelodyFirst = true
	return &sungSearch{
		catalog: c, options: options, line: line, hum: h, scale: fitted.scale(len(h.changes(ordinary))),
		within: within, seeder: seeder,
		quick: newQuickTester(line, h), aligner: newAligner(line, h), quickCosts: map[int]float32{},
	}, nil
}

const minSungPace, maxSungPace = 0.35, 2.8

func (s *sungSearch) proposeRound(ctx context.Context, round sungRound) error {
	// The place in its line counts for little in a sketch's distance, unless openings are what is sought.
	const anywhere, nearStart, openingWindows = 9, 40, 4
	guesses := int(float64(round.guesses) * effortFor(s.catalog.SearchedNotes(), s.options.Top))
	s.guesses = slices.Grow(s.guesses, guesses*(len(round.lookups)+len(round.openings)))
	for _, l := range round.lookups {
		if err := s.propose(ctx, s.windows(l, anywhere), guesses); err != nil {
			return err
		}
	}
	for _, l := range round.openings {
		windows := s.windows(l, nearStart)
		if err := s.propose(ctx, windows[:min(len(windows), openingWindows)], guesses); err != nil {
			return err
		}
	}
	return nil
}

func (s *sungSearch) windows(l lookup, positionLimit uint8) []search.Window {
	return search.WindowsOf(s.hum.changes(l.hearing), l.window, l.stretch,
		sketch.Limits{Interval: 14, Time: 11, Position: positionLimit, Tune: 16, Tempo: 9}, search.Slack{Equal: 1.3 * l.stretch, Reversed: 0.2})
}

// propose looks up windows, and tests the whole hum wherever the tree puts it.
func (s *sungSearch) propose(ctx context.Context, windows []search.Window, guesses int) error {
	for i := range windows {
		if err := ctx.Err(); err != nil {
			return err
		}
		time := float32(windows[i].Changes[0].Onset)
		for slot := range s.seeder.Find(windows[i].Window, guesses/max(len(windows), 3)) {
			if pace := paceAt(s.line, s.line.MoveTo(slot), windows[i].Changes); pace >= minSungPace && pace <= maxSungPace {
				s.test(guess{slot: slot, time: time, pace: pace})
			}
		}
	}
	return nil
}

func (s *sungSearch) test(g guess) {
	if s.tried.Add(uint64(g.slot)<<24|uint64(g.time*4)<<8|uint64(g.pace*8)) && s.quick.test(&g) {
		s.guesses = append(s.guesses, g)
	}
}
