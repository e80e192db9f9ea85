package rank

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"melodyfind/internal/catalog"
	"melodyfind/internal/sketch"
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
	guesses   int      // placements for each lookup, shared among its windows
	shortlist int      // files that get a fine alignment
	finalists int      // files that get a second, with key and tempo refitted
}

var sungRounds = [...]sungRound{
	{
		lookups: []lookup{{keen, 7, 1}, {ordinary, 7, 1}, {broad, 7, 1}},
		guesses: 800, shortlist: 40, finalists: 15,
	},
	{
		lookups:  []lookup{{keen, 7, 1}, {ordinary, 7, 1}, {broad, 7, 1}, {keenest, 7, 0.7}, {ordinary, 7, 1.35}, {ordinary, 5, 1}, {broad, 5, 1}},
		openings: []lookup{{keen, 5, 1}, {ordinary, 4, 1}, {broad, 4, 1}},
		guesses:  3000, shortlist: 150, finalists: 25,
	},
	{
		lookups:  []lookup{{keen, 5, 1}, {ordinary, 7, 1}, {broad, 7, 1}, {keenest, 5, 0.7}, {keen, 4, 1}, {broad, 5, 1}},
		openings: []lookup{{keen, 4, 1}, {ordinary, 5, 1}, {broad, 4, 1}},
		guesses:  8000, shortlist: 500, finalists: 40,
	},
}

// effortFor scales the guesses of a round. A larger collection has more wrong places with a near sketch,
// and a caller who wants a long list wants more than the one right tune.
func effortFor(slots, top int) float64 {
	const smallCollection, growth = 100_000, 0.25
	effort := math.Pow(max(float64(slots)/smallCollection, 1), growth)
	if top == 0 || top > 20 {
		effort *= 4
	}
	return effort
}

type sungSearch struct {
	catalog *catalog.Catalog
	options Options
	notes   catalog.Notes
	hum     *hum
	scale   humScale
	seeder  seeder
	rough   *roughAligner
	fine    *fineAligner

	tried      recentKeys
	placements []placement
	roughCosts map[int]float32 // of the placements already shortlisted, by about where they start
	hits       []scored
}

// Sung ranks the files that hold a hummed, sung or whistled tune. Heard is the track as whole notes.
func Sung(ctx context.Context, c *catalog.Catalog, track pitch.Track, heard Melody, options Options) (matches []Match, err error) {
	s, err := newSungSearch(c, track, options)
	if err != nil {
		return nil, err
	}
	s.hits = sameShapeAsHeard(c, s.seeder.scope, heard)
	for _, round := range sungRounds {
		if err := s.proposeRound(ctx, round); err != nil {
			return nil, err
		}
		if matches = s.conclude(round); isSure(matches) {
			break
		}
	}
	return matches, nil
}

func newSungSearch(c *catalog.Catalog, track pitch.Track, options Options) (*sungSearch, error) {
	h := newHum(track)
	if len(h.changes(keenest)) < minWindow {
		return nil, fmt.Errorf("%w: fewer than %d changes of pitch were heard; sing for five to ten seconds", ErrTooShort, minWindow)
	}
	notes := c.Slots()
	return &sungSearch{
		catalog: c, options: options, notes: notes, hum: h, scale: newHumScale(len(h.changes(ordinary))),
		seeder: seeder{catalog: c, scope: newScope(c, options)},
		rough:  newRoughAligner(notes, h), fine: newFineAligner(notes, h), roughCosts: map[int]float32{},
	}, nil
}

const minSungPace, maxSungPace = 0.35, 2.8

func (s *sungSearch) proposeRound(ctx context.Context, round sungRound) error {
	// The place in its line counts for little in a sketch's distance, unless openings are what is sought.
	const anywhere, nearStart, openingWindows = 6, 40, 4
	for _, l := range round.lookups {
		if err := s.propose(ctx, s.windows(l, anywhere), round.guesses); err != nil {
			return err
		}
	}
	for _, l := range round.openings {
		windows := s.windows(l, nearStart)
		if err := s.propose(ctx, windows[:min(len(windows), openingWindows)], round.guesses); err != nil {
			return err
		}
	}
	return nil
}

func (s *sungSearch) windows(l lookup, positionLimit uint8) []window {
	return windowsOf(s.hum.changes(l.hearing), l.window, l.stretch,
		sketch.Limits{Interval: 10, Time: 8, Position: positionLimit}, slack{equal: 1.3 * l.stretch, reversed: 0.2})
}

// propose looks up windows, and roughly aligns the whole hum wherever the tree puts it.
func (s *sungSearch) propose(ctx context.Context, windows []window, guesses int) error {
	quota := int(float64(guesses)*effortFor(s.notes.Len(), s.options.Top)) / max(len(windows), 3)
	for i := range windows {
		if err := ctx.Err(); err != nil {
			return err
		}
		time := float32(windows[i].changes[0].onset)
		for _, hit := range s.seeder.find(&windows[i], quota) {
			pace := paceAt(&s.notes, int(hit.slot), windows[i].changes)
			if pace >= minSungPace && pace <= maxSungPace && s.tried.add(uint64(hit.slot)<<32|uint64(time*4)<<8|uint64(pace*8)) {
				s.place(placement{slot: hit.slot, time: time, pace: pace})
			}
		}
	}
	return nil
}

func (s *sungSearch) place(p placement) {
	if s.rough.align(&p) {
		s.placements = append(s.placements, p)
	}
}

// conclude aligns the best new placements with care, and ranks all that have been so far.
func (s *sungSearch) conclude(round sungRound) []Match {
	var assessed []assessment
	for _, p := range s.bestPlacements(round.shortlist) {
		if a, ok := s.assess(p); ok {
			assessed = append(assessed, a)
		}
	}
	slices.SortStableFunc(assessed, func(a, b assessment) int { return cmp.Compare(b.odds, a.odds) })
	room := newShortlist(round.finalists, s.options.Top)
	for _, first := range assessed {
		admitted, full := room.admit(s.fileAt(first.slot))
		if full {
			break
		}
		if !admitted {
			continue
		}
		if a, ok := s.assess(first.placement); ok {
			s.hits = append(s.hits, scored{slot: uint32(a.first), notes: uint32(a.notes), score: s.scale.score(a.odds), fit: s.fine.fit(a.first)})
		}
	}
	return rankFiles(s.catalog, slices.Clone(s.hits), s.options, dropOverlaps, s.scale.judge)
}

func (s *sungSearch) fileAt(slot uint32) int { return s.catalog.FileOf(s.catalog.LineAt(int(slot))) }

func (s *sungSearch) bestPlacements(files int) (best []placement) {
	const farFromStart = 8 // notes; the fine alignment moves a start by fewer
	room := newShortlist(files, s.options.Top)
	for p := range cheapestFirst(s.placements, func(p *placement) float32 { return p.cost }) {
		start := p.firstSlot(&s.notes)
		if cost, done := s.roughCosts[start/2]; done && cost <= p.cost {
			continue
		}
		if s.options.AtStart && notesBefore(&s.notes, start, farFromStart) == farFromStart {
			continue
		}
		admitted, full := room.admit(s.fileAt(p.slot))
		if full {
			break
		}
		if admitted {
			s.roughCosts[start/2] = p.cost
			best = append(best, *p)
		}
	}
	return best
}

// assessment is the outcome of a fine alignment.
type assessment struct {
	placement        // refitted to it
	first, notes int // its slots
	odds         float32
}

// assess aligns the hum at a placement, refits the placement to the result, and weighs the evidence.
func (s *sungSearch) assess(p placement) (a assessment, ok bool) {
	aligned := s.fine.align(&p)
	if len(aligned.runs) == 0 {
		return a, false
	}
	s.fine.refit(&p, aligned)
	e := s.fine.weigh(&p, aligned.first)
	e.weighSource(s.catalog, s.catalog.LineAt(aligned.first))
	return assessment{p, aligned.first, len(aligned.runs), e.odds()}, true
}
