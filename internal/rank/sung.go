package rank

import (
	"cmp"
	"context"
	"math"
	"melodyfind/pitch"
	"slices"

	"melodyfind/internal/catalog"
	"melodyfind/internal/sketch"
)

type sungHit struct {
	placement
	first, notes int
	drift        float32
	evidence     evidence
	score        float32
}

type sungSearch struct {
	catalog *catalog.Catalog
	notes   catalog.Notes
	hum     *hum
	seeder  seeder
	rough   *roughAligner
	fine    *fineAligner
	sung    []sungNote

	tried      map[uint64]struct{}
	placements []placement
	shortlist  []placement
	hits       []sungHit
}

func newSungSearch(c *catalog.Catalog, h *hum, options Options) *sungSearch {
	return &sungSearch{
		catalog: c, notes: c.Slots(), hum: h,
		seeder: seeder{catalog: c, scope: newScope(c, options)},
		rough:  newRoughAligner(c.Slots(), h), fine: newFineAligner(c.Slots(), h),
		tried: map[uint64]struct{}{},
	}
}

func (s *sungSearch) propose(how hearing, stretch float64, quota int) {
	s.seeder.depth, s.seeder.crowd, s.seeder.quota = int(P.Depth), int(P.Crowd), quota
	limits := sketch.Limits{Interval: uint8(P.LimI), Time: uint8(P.LimT), Position: uint8(P.LimP)}
	for _, w := range windowsOf(s.hum.changes(how), stretch, limits, slack{P.SlackEq, P.SlackRev}) {
		time := float32(w.changes[0].onset)
		for _, hit := range s.seeder.find(&w) {
			pace := paceAt(&s.notes, int(hit.slot), w.changes)
			if pace < float32(P.MinPace) || pace > float32(P.MaxPace) {
				continue
			}
			key := uint64(hit.slot)<<32 | uint64(time*4)<<8 | uint64(pace*8)
			if _, done := s.tried[key]; done {
				continue
			}
			s.tried[key] = struct{}{}
			p := placement{slot: hit.slot, time: time, pace: pace}
			s.rough.align(&p)
			p.cost += float32(P.RoughPace) * (max(pace, 1/pace) - 1)
			s.placements = append(s.placements, p)
		}
	}
}

func (s *sungSearch) pick() {
	slices.SortFunc(s.placements, func(a, b placement) int { return cmp.Compare(a.cost, b.cost) })
	seen := map[int]int{}
	for _, p := range s.placements {
		if len(s.shortlist) >= int(P.Shortlist) || p.cost >= 1 {
			break
		}
		_, first := layOut(s.fine.laid[:0], &s.notes, &p, 0, 0)
		if seen[first/2] >= 1 {
			continue
		}
		seen[first/2]++
		s.shortlist = append(s.shortlist, p)
	}
}

func (s *sungSearch) finish() {
	type first struct {
		placement
		drift, cost float32
	}
	var firsts []first
	for _, p := range s.shortlist {
		a := s.fine.align(&p, 0)
		if len(a.runs) == 0 {
			continue
		}
		s.sung = s.hum.sungNotes(s.sung[:0], a.runs)
		better, drift := refit(p, 0, a, s.sung, &s.notes, len(s.hum.pitches))
		firsts = append(firsts, first{better, drift, a.cost})
	}
	slices.SortFunc(firsts, func(a, b first) int { return cmp.Compare(a.cost, b.cost) })
	s.hits = s.hits[:0]
	for _, f := range firsts[:min(len(firsts), int(P.Finalists))] {
		a := s.fine.align(&f.placement, f.drift)
		if len(a.runs) == 0 {
			continue
		}
		s.sung = s.hum.sungNotes(s.sung[:0], a.runs)
		p, drift := refit(f.placement, f.drift, a, s.sung, &s.notes, len(s.hum.pitches))
		for i := range a.runs {
			r := &a.runs[i]
			r.target = p.key + p.scale*float32(r.pitch) + drift*(float32(r.from)-float32(len(s.hum.pitches))/2)*frameStep
		}
		hit := sungHit{placement: p, first: a.first, notes: len(a.runs), drift: drift, evidence: s.fine.weigh(&p, drift, a, s.sung)}
		hit.cost = a.cost
		hit.score = hit.evidence.score()
		s.hits = append(s.hits, hit)
	}
}

func (s *sungSearch) run() {
	for _, how := range []hearing{{P.H1c, P.H1s, P.H1m}, {P.H2c, P.H2s, P.H2m}, {P.H3c, P.H3s, P.H3m}} {
		s.propose(how, 1, int(P.Quota))
	}
	s.pick()
	s.finish()
}

func Sung(ctx context.Context, c *catalog.Catalog, track pitch.Track, heard Melody, options Options) ([]Match, error) {
	h := newHum(track)
	if len(h.pitches) < 10 {
		return nil, ErrTooShort
	}
	s := newSungSearch(c, h, options)
	s.run()
	var hits []scored
	for _, hit := range s.hits {
		hits = append(hits, scored{slot: uint32(hit.first), notes: uint32(hit.notes), score: 1 / (1 + float32(math.Exp(float64(-hit.score-30)/4)))})
	}
	return rankFiles(c, hits, options, dropOverlaps, func(float64, float64) Confidence { return Possible }), ctx.Err()
}
