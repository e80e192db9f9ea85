// Package sung finds a hummed, sung or whistled melody. Its stages, in order:
//
//  1. notes: the pitch track is cut into notes, in several ways (notes.go).
//  2. seeds: the tree and its sketches give the places that fit each window of notes (tree.Seeder).
//  3. guess: a seed fixes a place, a tempo and a key for the whole hum (guess.go).
//  4. quick test: thousands of guesses are time-warped on coarse frames (quicktest.go).
//  5. alignment: the best cut the hum into the line's notes, are refitted, and cut it again (alignment.go).
//  6. score: clues from the alignment are weighed (score.go).
//  7. confidence: the score is set against what wrong tunes reach (confidence.go).
//
// search.Driver runs them in rounds.
package sung

import (
	"context"
	"fmt"
	"math"

	"melodyfind/internal/search"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/tree/sketch"
	"melodyfind/pitch"
)

// lookup is one pass over the windows of a hum.
type lookup struct {
	cut
	window  int     // notes
	stretch float64 // by which the singer is supposed to widen intervals
}

// round is one attempt at a hum.
type round struct {
	lookups  []lookup
	openings []lookup // of the hum's first windows, among the openings of lines
	guesses  int      // for each lookup, shared among its windows
}

var rounds = [...]round{
	{
		lookups: []lookup{{keen, 8, 1}, {ordinary, 8, 1}, {broad, 8, 1}},
		guesses: 600,
	},
	{
		lookups:  []lookup{{keen, 8, 1}, {ordinary, 8, 1}, {broad, 8, 1}, {keenest, 8, 0.7}, {ordinary, 8, 1.35}, {ordinary, 5, 1}, {broad, 5, 1}},
		openings: []lookup{{keen, 5, 1}, {ordinary, 4, 1}, {broad, 4, 1}},
		guesses:  1800,
	},
	{
		lookups:  []lookup{{keen, 5, 1}, {ordinary, 6, 1}, {broad, 8, 1}, {keenest, 5, 0.7}, {keen, 4, 1}, {broad, 5, 1}},
		openings: []lookup{{keen, 4, 1}, {ordinary, 5, 1}, {broad, 4, 1}},
		guesses:  6000,
	},
}

// The files that are echoed are as many as get a second alignment, with key and tempo refitted.
var efforts = []search.Round{{Echoed: 15, Aligned: 40}, {Echoed: 25, Aligned: 120}, {Echoed: 40, Aligned: 400}}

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

type engine struct {
	*search.Driver[guess]
	hum     *hum
	scale   humScale
	quick   *quickTester
	aligner *aligner

	hits      []search.Scored
	finalists []Finalist
}

// Search ranks the files that hold a hummed, sung or whistled melody. Heard is the track as whole notes.
func Search(ctx context.Context, c *catalog.Catalog, track pitch.Track, heard search.Melody, options search.Options) ([]search.Match, error) {
	s, err := newEngine(c, track, options)
	if err != nil {
		return nil, err
	}
	s.hits = sameShape(c, s.Within, heard)
	return s.Run(ctx, s, efforts)
}

func newEngine(c *catalog.Catalog, track pitch.Track, options search.Options) (*engine, error) {
	h := newHum(track)
	if len(h.changes(keenest)) < search.MinWindow {
		return nil, fmt.Errorf("%w: fewer than %d changes of pitch were heard; sing for five to ten seconds", search.ErrTooShort, search.MinWindow)
	}
	d := search.NewDriver[guess](c, options)
	d.Seeder.MelodyFirst = true
	return &engine{Driver: d, hum: h, scale: fitted.scale(len(h.changes(ordinary))), quick: newQuickTester(d.Line, h), aligner: newAligner(d.Line, h)}, nil
}

const minSungPace, maxSungPace = 0.35, 2.8

func (s *engine) Propose(ctx context.Context, number int) error {
	// The place in its line counts for little in a sketch's distance, unless openings are what is sought.
	const anywhere, nearStart, openingWindows = 9, 40, 4
	round := rounds[number]
	guesses := int(float64(round.guesses) * effortFor(s.Catalog.SearchedNotes(), s.Options.Top))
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

func (s *engine) windows(l lookup, positionLimit uint8) []search.Window {
	const equal, reversed = 1.3, 0.2 // semitones by which singers miss a note that comes back, and overshoot a step
	limits := sketch.Limits{Interval: 14, Time: 11, Position: positionLimit, Tune: 16, Tempo: 9}
	return search.WindowsOf(s.hum.changes(l.cut), l.window, l.stretch, limits, search.Slack{Equal: equal * l.stretch, Reversed: reversed})
}

// propose looks up windows, and tests the whole hum wherever the tree puts it.
func (s *engine) propose(ctx context.Context, windows []search.Window, guesses int) error {
	for i := range windows {
		if err := ctx.Err(); err != nil {
			return err
		}
		time := float32(windows[i].Changes[0].Onset)
		for slot := range s.Seeder.Find(windows[i].Window, guesses/max(len(windows), 3)) {
			if pace := paceAt(s.Line, s.Line.MoveTo(slot), windows[i].Changes); pace >= minSungPace && pace <= maxSungPace {
				s.test(guess{slot: slot, time: time, pace: pace})
			}
		}
	}
	return nil
}

func (s *engine) ProposeEcho(g guess, echo int) {
	s.test(guess{slot: echo, time: g.time, pace: g.pace})
}

func (s *engine) test(g guess) {
	if s.Tried.Add(uint64(g.slot)<<24|uint64(g.time*4)<<8|uint64(g.pace*8)) && s.quick.test(&g) {
		s.Keep(g, g.slot, g.cost)
	}
}
