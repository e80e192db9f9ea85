package similar

import (
	"cmp"
	"context"
	"math"
	"slices"

	"melodyfind/internal/support/num"
)

// A melody that is passed on by ear drifts, until two variants have little in common but the ones between them. So for a
// strophe the search asks again with its surest matches, and orders the files by their likeness to them all.

const (
	mostExemplars              = 12
	leastTrusted, fullyTrusted = 0.3, 0.5 // strengths of an exemplar
	nothingNew                 = 0.85
	kinCandidates              = 70  // of each exemplar, that are compared with the query
	kinRivals                  = 200 // that are compared with each exemplar
	// oddsForStrength is what a whole strength adds to the log odds of two strophes.
	oddsForStrength = 30
)

// kin is what is known of a rival that is a strophe, as the query is.
type kin struct {
	strophe         *score
	direct, withKin float32   // its strength with the query, and with that and the exemplars together
	strengths       []float32 // with each of the first few exemplars
	trust           float32   // if it is an exemplar
}

func (s *searcher) askKin(ctx context.Context, query *score, rivals []*rival, accept func(file int) bool) ([]*rival, error) {
	known := map[int]bool{query.file: true}
	for _, r := range rivals {
		known[r.File] = true
	}
	var exemplars []*rival
	for sortByKin(rivals); len(exemplars) < mostExemplars; sortByKin(rivals) {
		at := slices.IndexFunc(rivals, (*rival).isNewExemplar)
		if at < 0 {
			break
		}
		next := rivals[at]
		next.trust, exemplars = num.Ramp(next.withKin, leastTrusted, fullyTrusted), append(exemplars, next)
		candidates, err := s.vote(ctx, next.strophe, thorough, accept)
		if err != nil {
			return nil, err
		}
		for _, c := range candidates[:min(len(candidates), kinCandidates)] {
			if !known[c.file] {
				known[c.file], rivals = true, append(rivals, s.rivalOf(query, c.file))
			}
		}
		sortByKin(rivals)
		for i, r := range rivals {
			for r.strophe != nil && i < kinRivals && len(r.strengths) < len(exemplars) {
				r.strengths = append(r.strengths, s.strengthBetween(exemplars[len(r.strengths)], r))
			}
			r.weighKin(exemplars)
		}
	}
	return rivals, nil
}

func (s *searcher) strengthBetween(a, b *rival) float32 {
	if a == b {
		return a.direct
	}
	l := s.liken(a.strophe.outline(a.strophe.melody), b.strophe.outline(b.strophe.melody))
	return l.strength()
}

// isNewExemplar passes over a match that is so like the query, or an earlier exemplar, that it would find nothing new.
func (r *rival) isNewExemplar() bool {
	return r.withKin > leastTrusted && r.trust == 0 && slices.Max(append([]float32{r.direct}, r.strengths...)) < nothingNew
}

// weighKin takes a mean that leans to the strongest. An exemplar that was not compared counts as the query does.
func (r *rival) weighKin(exemplars []*rival) {
	var cubes num.Moments
	cubes.Add(1, r.direct*num.Square(r.direct))
	for i, e := range exemplars {
		strength := r.direct
		if i < len(r.strengths) {
			strength = r.strengths[i]
		}
		cubes.Add(e.trust, strength*num.Square(strength))
	}
	r.withKin = float32(math.Cbrt(float64(cubes.Mean())))
	// A sure version keeps its place, however unlike the others it is.
	if r.Score = scoreOf(r.odds + oddsForStrength*float64(r.withKin-r.direct)); r.Relation >= Arrangement {
		r.Score = scoreOf(r.odds)
	}
}

func sortByKin(rivals []*rival) {
	slices.SortStableFunc(rivals, func(a, b *rival) int { return cmp.Compare(b.withKin, a.withKin) })
}
