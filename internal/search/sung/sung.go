// Package sung finds a hummed, sung or whistled melody. Its stages, in order:
//
//  1. notes: the pitch track is cut into notes, in several ways (notes.go, cuts.go).
//  2. seeds: the tree and its sketches give the places that fit each window of notes (tree.Seeder).
//  3. guess: a seed fixes a place, a tempo and a key for the whole hum (guess.go).
//  4. quick test: thousands of guesses are time-warped on coarse frames (quicktest.go).
//  5. alignment: the best cut the hum into the line's notes, are refitted, and cut it again (alignment.go).
//  6. score: each note of the alignment is weighed, and the passage as a hook (score.go).
//  7. chance: the score is set against those of the other pieces (search.Judge).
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
	window  int     // changes
	guesses int     // for each window
	stretch float64 // by which the singer is supposed to widen intervals
	// position is the most that it counts where in its line a seed is.
	position uint8
}

const anywhere, nearStart = 9, 40

// Each lookup finds hums that those before it miss, at a cost that rises.
var (
	rounds = [...][]lookup{
		{{ordinary, 7, 60, 1, anywhere}, {broad, 8, 40, 1, anywhere}, {keen, 8, 40, 1, anywhere}},
		{{ordinary, 5, 300, 1, anywhere}, {keen, 7, 400, 1, anywhere}, {broad, 6, 300, 1, anywhere}, {broadest, 7, 100, 1, anywhere}, {keenest, 6, 200, 1, anywhere}},
		{{ordinary, 6, 1000, 1, anywhere}, {ordinary, 4, 500, 1, anywhere}, {ordinary, 5, 300, 1, nearStart}, {keenest, 5, 300, 0.7, anywhere}, {ordinary, 5, 200, 1.35, anywhere}},
		{{ordinary, 5, 3000, 1, anywhere}, {keen, 6, 1600, 1, anywhere}, {broad, 5, 1600, 1, anywhere}, {keenest, 5, 800, 0.85, anywhere}, {broadest, 5, 500, 1, anywhere}},
	}
	efforts = []search.Round{{Echoed: 5, Aligned: 30}, {Echoed: 8, Aligned: 100, Chance: 0.8}, {Echoed: 8, Aligned: 200, Chance: 0.55}, {Echoed: 8, Aligned: 500}}
)

// effortFor scales the guesses of a round. A larger collection has more wrong places with a near sketch.
func effortFor(notes int) float64 {
	const fiveThousandArrangements, growth, least = 12e6, 0.2, 0.5
	return max(math.Pow(float64(notes)/fiveThousandArrangements, growth), least)
}

type engine struct {
	*search.Driver[guess]
	hum     *hum
	judge   search.Judge
	quick   *quickTester
	aligner *aligner

	sameShape []search.Scored
	assessed  []assessment
}

// Search ranks the files that hold a hummed, sung or whistled melody. Heard is the track as whole notes.
func Search(ctx context.Context, c *catalog.Catalog, track pitch.Track, heard search.Melody, options search.Options) ([]search.Match, error) {
	s, err := newEngine(c, track, options)
	if err != nil {
		return nil, err
	}
	s.sameShape = sameShape(c, s.Within, heard)
	return s.Run(ctx, s, efforts)
}

func newEngine(c *catalog.Catalog, track pitch.Track, options search.Options) (*engine, error) {
	h := newHum(track)
	if len(h.changes(keenest)) < search.MinWindow {
		return nil, fmt.Errorf("%w: fewer than %d changes of pitch were heard; sing for five to ten seconds", search.ErrTooShort, search.MinWindow)
	}
	d := search.NewDriver[guess](c, options)
	d.Seeder.MelodyFirst = true
	judge := search.Judge{Kind: search.Sung, Telling: float64(len(h.changes(ordinary)))}
	return &engine{Driver: d, hum: h, judge: judge, quick: newQuickTester(d.Line, h), aligner: newAligner(d.Line, h)}, nil
}

// Propose tests the whole hum wherever the tree puts one of its windows.
func (s *engine) Propose(ctx context.Context, round int) error {
	const equal, reversed = 1.5, 0.2 // semitones by which singers miss a note that comes back, and overshoot a step
	const minPace, maxPace = 0.35, 2.8
	const usualWindows, fewWindows = 8, 4 // a hum shares the guesses of the usual number among its own
	for _, l := range rounds[round] {
		limits := sketch.Limits{Interval: 11, Time: 12, Position: l.position, Tune: 24, Tempo: 9}
		windows := search.WindowsOf(s.hum.changes(l.cut), l.window, l.stretch, limits, search.Slack{Equal: equal * l.stretch, Reversed: reversed})
		quota := int(float64(l.guesses*usualWindows) * effortFor(s.Catalog.SearchedNotes()) / float64(max(len(windows), fewWindows)))
		for _, w := range windows {
			if err := ctx.Err(); err != nil {
				return err
			}
			for slot := range s.NewSeeds(w, quota) {
				g := guess{slot: slot, time: float32(w.Changes[0].Onset), pace: paceAt(s.Line, s.Line.MoveTo(slot), w.Changes)}
				if g.pace >= minPace && g.pace <= maxPace {
					s.test(g)
				}
			}
		}
	}
	return nil
}

func (s *engine) ProposeEcho(g guess, echo int) {
	if s.Tried.Add(uint64(echo)<<24 | uint64(g.time*4)<<8 | uint64(g.pace*8)) {
		s.test(guess{slot: echo, time: g.time, pace: g.pace})
	}
}

func (s *engine) test(g guess) {
	if s.quick.test(&g) {
		s.Keep(g, g.slot, g.cost)
	}
}
