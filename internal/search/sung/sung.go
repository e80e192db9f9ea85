// Package sung finds a hummed, sung or whistled melody. Its stages, in order:
//
//  1. notes: the pitch track is cut into notes, in several ways (notes.go).
//  2. seeds: the tree and its sketches give the places that fit each window of notes (tree.Seeder).
//  3. guess: a seed fixes a place, a tempo and a key for the whole hum (guess.go).
//  4. quick test: thousands of guesses are time-warped on coarse frames (guess.go).
//  5. alignment: the best cut the hum into the line's notes, are refitted, and cut it again (alignment.go).
//  6. score: each note of the alignment is weighed, and the passage as a hook (score.go).
//  7. chance: the score is set against those of the other pieces (search.Judge).
//
// search.Driver runs them in rounds.
package sung

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"melodyfind/internal/search"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/support/num"
	"melodyfind/internal/tree"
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
	const equal, reversed = 1.5, 0.2      // semitones by which singers miss a note that comes back, and overshoot a step
	const usualWindows, fewWindows = 8, 4 // a hum shares the guesses of the usual number among its own
	// A larger collection has more wrong places with a near sketch.
	const fiveThousandArrangements, growth, least = 12e6, 0.2, 0.5
	effort := max(math.Pow(float64(s.Catalog.SearchedNotes())/fiveThousandArrangements, growth), least)
	for _, l := range rounds[round] {
		limits := sketch.Limits{Interval: 11, Time: 12, Position: l.position, Tune: 24, Tempo: 9}
		windows := search.WindowsOf(s.hum.changes(l.cut), l.window, l.stretch, limits, search.Slack{Equal: equal * l.stretch, Reversed: reversed})
		quota := int(float64(l.guesses*usualWindows) * effort / float64(max(len(windows), fewWindows)))
		if err := s.EachNewSeed(ctx, windows, quota, s.propose); err != nil {
			return err
		}
	}
	return nil
}

func (s *engine) propose(slot int, window []search.Change) {
	const minPace, maxPace = 0.35, 2.8
	g := guess{slot: slot, time: float32(window[0].Onset), pace: paceAt(s.Line, s.Line.MoveTo(slot), window)}
	if g.pace >= minPace && g.pace <= maxPace {
		s.test(g)
	}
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

func (s *engine) Place(g *guess) (search.Place, bool) {
	const farFromStart = 8 // notes; the alignment moves a start by fewer
	var end [1]written
	_, note := g.layOut(end[:0], s.Line, 0, -math.MaxFloat32) // the one that sounds as the hum starts
	return search.Place{Start: s.Line.Slot(note) / 2}, !s.Options.AtStart || note < farFromStart
}

// Align aligns every guess once, and those that come near the best again, with key and tempo refitted.
func (s *engine) Align(guesses []guess) []search.Match {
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

type assessment struct {
	guess // refitted to its alignment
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
	first, end := aligned.runs[0].note, aligned.runs[len(aligned.runs)-1].note+1
	hit := search.Scored{Slot: s.Line.Slot(first), Notes: end - first, Score: scoreOf(odds), Odds: odds, Alignment: s.aligner.result()}
	return assessment{g, hit}, true
}

// weigh returns the evidence of the last alignment.
func (s *engine) weigh(g *guess) Evidence {
	const usualScore = 3000 // notes
	e := s.aligner.weigh(g)
	e.Passage[PlacesInScore] = num.Log(float32(s.Catalog.NotesIn(s.Line.File())) / usualScore)
	return e
}

// sameShape finds the passages whose changes of pitch have exactly the shape of a hum's.
// Only a very clean one has any, but they count however far the intervals were stretched.
func sameShape(c *catalog.Catalog, within search.Scope, heard search.Melody) (hits []search.Scored) {
	const minShapeChanges = 8 // the fewest whose shape alone says which melody a hum is
	const maxSameShape = 2000 // bounds the work on a hum of a plain scale or trill
	changes := heard.Changes()
	if len(changes.Notes) < minShapeChanges {
		return nil
	}
	line, telling := c.NewReader(), search.TellingChanges(c, heard)
	scorer := search.NewShapeScorer(changes, telling)
	shape := search.ShapePattern(scorer.Pitches)
	var seeds []int
	for slot := range c.Tree().Seeds(tree.ShapeOf(scorer.Pitches), sketch.Sieve{}) {
		if seeds = append(seeds, slot); len(seeds) == maxSameShape {
			break
		}
	}
	var pitches []uint8
	var onsets []uint32
	for slot := range c.Tree().WithEchoes(seeds) {
		if len(hits) == maxSameShape {
			break
		}
		first, last := line.MoveTo(slot), 0
		pitches, onsets = pitches[:0], onsets[:0]
		for note := first; note < line.Len() && len(pitches) < len(changes.Notes); note = line.NextChange(note) {
			pitches, onsets, last = append(pitches, line.Pitch(note)), append(onsets, line.Onset(note)), note
		}
		if !within.HasSlot(slot) || len(pitches) < len(changes.Notes) || !shape.Fits(pitches) {
			continue
		}
		fit := &search.Alignment{Shift: float64(pitches[0]) - float64(changes.Notes[0].Pitch)}
		for i, onset := range onsets {
			fit.Anchors = append(fit.Anchors, search.Anchor{Query: changes.Notes[i].Start, Score: float64(onset) / 1000})
		}
		// A shape counts only in something like the hum's rhythm, and for half at three times its tempo or a third.
		const otherRhythm, sameRhythm, nearTempo, farTempo, ofTune = 0.2, 0.75, 0.7, 1.2, 0.3
		tempo := num.Abs(num.Log(scorer.Pace(onsets)))
		score := scorer.Score(pitches, onsets, 1) * num.Ramp(scorer.Rhythm(onsets), otherRhythm, sameRhythm) *
			(1 - ofTune + ofTune*search.TuneOf(line, first, last+1)) * (1 - num.Ramp(tempo, nearTempo, farTempo)/2)
		// The fewest changes are as likely as not to have their shape by chance in a large collection.
		const eachChange, sure = 2, 10 // log odds
		odds := eachChange * (score*float32(telling) - minShapeChanges)
		if odds < sure || score <= search.MostOtherwise {
			score = scoreOf(odds)
		}
		hits = append(hits, search.Scored{Slot: slot, Notes: last + 1 - first, Score: score, Odds: odds, Isomorphic: true, Alignment: fit})
	}
	return hits
}
