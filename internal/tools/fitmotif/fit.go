package main

import (
	"context"
	"math"

	"melodyfind/internal/motif"
)

// lesson is the proposals for one piece, and how well each stands for each marked pattern.
type lesson struct {
	weight float64
	traits []motif.Traits
	stands []float64 // for how many proposals each is a sample
	merits [][]merit // by pattern
}

type merit struct {
	proposal int
	worth    float64
}

func (p piece) lesson(ctx context.Context) (lesson, error) {
	// Most proposals are like no pattern, and a sample of those will do.
	const sampled, leastWorth = 8, 0.01
	l, seen := lesson{weight: p.weight, merits: make([][]merit, len(p.patterns))}, 0
	err := motif.Proposals(ctx, p.score, minNotes, func(traits motif.Traits, spans [][2]float64) {
		found, stands := make(pattern, len(spans)), sampled
		for i, span := range spans {
			found[i] = p.onsetsIn(span[0], span[1])
		}
		for i, marked := range p.patterns {
			established, complete := compare(marked, found)
			if worth := math.Pow(established, 4) * complete * complete; worth > leastWorth {
				l.merits[i], stands = append(l.merits[i], merit{len(l.traits), worth}), 1
			}
		}
		if seen++; stands == 1 || seen%sampled == 0 {
			l.traits, l.stands = append(l.traits, traits), append(l.stands, float64(stands))
		}
	})
	return l, err
}

// fit finds the weights under which a proposal that is drawn in proportion to its salience is likeliest to stand
// for each marked pattern. It takes Newton's steps, on the curvature of the draw alone.
func fit(lessons []lesson) (weights motif.Traits) {
	const rounds, ridge = 12, 1
	for range rounds {
		var slope motif.Traits
		var curvature [len(slope)]motif.Traits
		for _, l := range lessons {
			l.learn(&weights, &slope, &curvature)
		}
		for i := range weights {
			slope[i] -= ridge * weights[i]
			curvature[i][i] += ridge
		}
		for i, step := range solve(curvature, slope) {
			weights[i] += 0.6 * step
		}
	}
	return weights
}

func (l lesson) learn(weights, slope *motif.Traits, curvature *[len(motif.Traits{})]motif.Traits) {
	odds, total := make([]float64, len(l.traits)), 0.0
	var mean motif.Traits
	for p := range l.traits {
		sum := 0.0
		for i, weight := range weights {
			sum += weight * l.traits[p][i]
		}
		odds[p] = l.stands[p] * math.Exp(sum)
		total += odds[p]
	}
	for p := range l.traits {
		addTo(&mean, &l.traits[p], odds[p]/total)
	}
	patterns := 0.0
	for _, merits := range l.merits {
		worth := 0.0
		for _, m := range merits {
			worth += m.worth * odds[m.proposal]
		}
		for _, m := range merits {
			addTo(slope, &l.traits[m.proposal], l.weight*m.worth*odds[m.proposal]/worth)
		}
		if worth > 0 {
			patterns += l.weight
		}
	}
	addTo(slope, &mean, -patterns)
	for p, off := range l.traits {
		if share := odds[p] / total; share > 1e-6 {
			addTo(&off, &mean, -1)
			for i := range off {
				addTo(&curvature[i], &off, patterns*share*off[i])
			}
		}
	}
}

func addTo(sum, more *motif.Traits, times float64) {
	for i := range sum {
		sum[i] += times * more[i]
	}
}

// solve is Gauss-Jordan elimination. The matrix is positive definite, so it needs no pivots.
func solve(matrix [len(motif.Traits{})]motif.Traits, right motif.Traits) motif.Traits {
	for i := range matrix {
		for j := range matrix {
			if factor := matrix[j][i] / matrix[i][i]; j != i {
				addTo(&matrix[j], &matrix[i], -factor)
				right[j] -= factor * right[i]
			}
		}
	}
	for i := range right {
		right[i] /= matrix[i][i]
	}
	return right
}
