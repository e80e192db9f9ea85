package similar

import (
	"cmp"
	"context"
	"slices"

	"melodyfind/internal/support/num"
)

// A melody that is passed on by ear drifts, until two variants have little in common but the ones between them. So for a
// strophe the search asks again with some of its surest matches, and a file counts by its likeness to them all.

const (
	leastTrusted, fullyTrusted = 0.3, 0.55 // strengths of an exemplar
	nothingNew                 = 0.67
	kinCandidates              = 70 // of each exemplar, that are compared with the query
	kinRivals                  = 55 // that are compared with each exemplar
)

// exemplar is a match that stands in for the query.
type exemplar struct {
	*rival
	trust float32
}

func (s *searcher) askKin(ctx context.Context, query *score, rivals []*rival, options Options, budget effort) ([]*rival, error) {
	known := make(map[int]bool, len(rivals))
	for _, r := range rivals {
		known[r.file] = true
	}
	var exemplars []exemplar
	for range budget.kin {
		next := nextExemplar(rivals)
		if next == nil {
			break
		}
		next.isExemplar = true
		exemplars = append(exemplars, exemplar{next, num.Ramp(next.withKin, leastTrusted, fullyTrusted)})
		asked := readScore(s.catalog, s.reader, next.file)
		windows := asked.windows(budget.windows)
		candidates, err := s.vote(ctx, asked, windows, options, budget.seeds, budget.quota(windows))
		if err != nil {
			return nil, err
		}
		for _, c := range candidates[:min(len(candidates), kinCandidates)] {
			if !known[c.file] {
				known[c.file], rivals = true, append(rivals, s.compare(query, candidate{file: c.file}))
			}
		}
		sortByKin(rivals)
		for i, r := range rivals {
			for i < kinRivals && len(r.kin) < len(exemplars) {
				r.kin = append(r.kin, s.strengthBetween(exemplars[len(r.kin)].rival, r))
			}
			r.weighKin(exemplars)
		}
		sortByKin(rivals)
	}
	return rivals, nil
}

func (s *searcher) strengthBetween(a, b *rival) float32 {
	if a == b {
		return a.strength
	}
	l := s.liken(a.melodies.b, b.melodies.b)
	return l.strength()
}

// nextExemplar passes over matches that are so like the query, or an earlier exemplar, that they would find nothing new.
func nextExemplar(rivals []*rival) *rival {
	for _, r := range rivals {
		if r.withKin <= leastTrusted {
			break
		}
		nearest := r.strength
		for _, strength := range r.kin {
			nearest = max(nearest, strength)
		}
		if !r.isExemplar && nearest < nothingNew && r.melodies.b.isShort() {
			return r
		}
	}
	return nil
}

// weighKin takes a mean that leans to the strongest, and counts the query twice. An exemplar that was not compared counts as a little weaker than the query.
func (r *rival) weighKin(exemplars []exemplar) {
	var mean num.Moments
	mean.Add(2, num.Square(r.strength))
	for i, e := range exemplars {
		strength := 0.85 * r.strength
		if i < len(r.kin) {
			strength = r.kin[i]
		}
		mean.Add(e.trust, num.Square(strength))
	}
	r.withKin = sqrt(mean.Mean())
}

func sortByKin(rivals []*rival) {
	slices.SortStableFunc(rivals, func(a, b *rival) int { return cmp.Compare(b.withKin, a.withKin) })
}
