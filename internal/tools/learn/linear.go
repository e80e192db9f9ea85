package learn

import (
	"math"
	"slices"
)

// Linear says how to fit the weights of some clues.
type Linear struct {
	Clues int
	// Ridge is the cost of half the square of a weight's distance from Centre, or from 0. It must be above zero.
	Ridge  float64
	Centre []float64
	// Mislabelled is added to the chance of each answer, so that one with a wrong label cannot pull the weights its way.
	Mislabelled float64
	// Bounds, if not nil, gives a weight a sign or holds it at a value.
	Bounds func(clue int) (low, high float64)
}

// Fit returns the weights under which the answers are likeliest. It takes Newton's steps, on the curvature of the
// draw alone, which is never negative, and shortens a step until it is a gain.
func (l Linear) Fit(questions []Question) []float64 {
	const mostSteps, shortestStep, leastGain = 100, 1e-4, 1e-7
	weights := make([]float64, l.Clues)
	if l.Centre == nil {
		l.Centre = slices.Clone(weights)
	}
	for i := range weights {
		weights[i] = l.bound(i, l.Centre[i])
	}
	for range mostSteps {
		at := newBowl(l.Clues)
		loss := l.loss(questions, weights, at)
		for i, weight := range weights {
			if l.bound(i, weight-at.slope[i]) == weight {
				at.hold(i)
			}
		}
		step, next, gain := at.bottom(), slices.Clone(weights), 0.0
		for length := 1.0; !(gain > 0) && length > shortestStep; length /= 2 {
			for i := range next {
				next[i] = l.bound(i, weights[i]+length*step[i])
			}
			gain = loss - l.loss(questions, next, nil)
		}
		if !(gain > leastGain*math.Abs(loss)) {
			break
		}
		weights = next
	}
	return weights
}

func (l Linear) bound(clue int, weight float64) float64 {
	if l.Bounds == nil {
		return weight
	}
	low, high := l.Bounds(clue)
	return max(low, min(high, weight))
}

// loss is the cost of the weights less the log likelihood of the answers. It adds its shape to a bowl, unless that is nil.
func (l Linear) loss(questions []Question, weights []float64, shape *bowl) (loss float64) {
	for i, weight := range weights {
		off := weight - l.Centre[i]
		if loss += l.Ridge * off * off / 2; shape != nil {
			shape.slope[i], shape.curvature[i][i] = l.Ridge*off, l.Ridge
		}
	}
	var chances []float64
	for _, q := range questions {
		if len(q.Candidates) == 0 {
			continue
		}
		chances = q.chances(weights, chances)
		pull := 0.0
		for _, answer := range q.Answers {
			chance := l.Mislabelled + math.SmallestNonzeroFloat64
			for _, m := range answer {
				chance += m.Worth * chances[m.Candidate]
			}
			if len(answer) > 0 {
				loss -= q.Weight * math.Log(chance)
			}
			for i := 0; shape != nil && i < len(answer); i++ {
				share := q.Weight * answer[i].Worth * chances[answer[i].Candidate] / chance
				addTo(shape.slope, q.Candidates[answer[i].Candidate].Clues, -share)
				pull += share
			}
		}
		if pull > 0 {
			shape.addDraw(q.Candidates, chances, pull)
		}
	}
	return loss
}

// bowl is a quadratic function of the weights.
type bowl struct {
	slope     []float64
	curvature [][]float64
}

func newBowl(size int) *bowl {
	return &bowl{make([]float64, size), slices.Collect(slices.Chunk(make([]float64, size*size), size))}
}

// addDraw adds the mean of the drawn clues to the slope, and their covariance to the curvature.
func (b *bowl) addDraw(candidates []Candidate, chances []float64, weight float64) {
	const negligible = 1e-6
	mean, off := make([]float64, len(b.slope)), make([]float64, len(b.slope))
	for i, c := range candidates {
		addTo(mean, c.Clues, chances[i])
	}
	addTo(b.slope, mean, weight)
	for i, c := range candidates {
		if chances[i] > negligible {
			copy(off, mean)
			addTo(off, c.Clues, -1)
			for row := range off {
				addTo(b.curvature[row], off, weight*chances[i]*off[row])
			}
		}
	}
}

// hold keeps a weight where it is.
func (b *bowl) hold(clue int) {
	for other := range b.slope {
		b.curvature[clue][other], b.curvature[other][clue] = 0, 0
	}
	b.slope[clue], b.curvature[clue][clue] = 0, 1
}

// bottom uses the bowl up to find the step to its lowest point. The curvature is positive definite, so
// Gauss-Jordan elimination needs no pivots.
func (b *bowl) bottom() []float64 {
	for i, row := range b.curvature {
		for j, other := range b.curvature {
			if factor := other[i] / row[i]; j != i {
				addTo(other, row, -factor)
				b.slope[j] -= factor * b.slope[i]
			}
		}
	}
	for i, row := range b.curvature {
		b.slope[i] /= -row[i]
	}
	return b.slope
}

func addTo[T float32 | float64](sum []float64, more []T, times float64) {
	for i, value := range more {
		sum[i] += times * float64(value)
	}
}
