package learn

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"melodyfind/internal/melody/net"
)

// drawn returns questions whose answers were drawn under some weights and the candidates' priors.
func drawn(weights ...float64) (questions []Question) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		candidates, odds := make([]Candidate, 5), make([]float64, 5)
		for i := range candidates {
			c := &candidates[i]
			c.Prior = random.NormFloat64()
			odds[i] = c.Prior - math.Log(random.ExpFloat64()) // the highest with Gumbel noise is a draw by softmax
			for _, weight := range weights {
				clue := random.NormFloat64()
				c.Clues, odds[i] = append(c.Clues, float32(clue)), odds[i]+weight*clue
			}
		}
		right := make([]bool, len(odds))
		right[slices.Index(odds, slices.Max(odds))] = true
		questions = append(questions, Pick(candidates, right))
	}
	return questions
}

func TestARankingFindsTheWeightsThatDrewItsAnswers(t *testing.T) {
	unanswered := []Question{{}, Pick([]Candidate{{Clues: []float32{9, 9, 9}}, {}}, []bool{false, false})}
	assert.InDeltaSlice(t, []float64{2, 0, -1}, Linear{Clues: 3, Ridge: 0.01}.Fit(append(drawn(2, 0, -1), unanswered...)), 0.12)
}

func TestWeightsKeepTheirBounds(t *testing.T) {
	bounds := [][2]float64{{0, math.Inf(1)}, {0.1, 0.1}, {0, math.Inf(1)}}
	weights := Linear{Clues: 3, Ridge: 0.01, Bounds: func(clue int) (float64, float64) { return bounds[clue][0], bounds[clue][1] }}.Fit(drawn(2, 0, -0.2))
	assert.InDelta(t, 2, weights[0], 0.15)
	assert.Equal(t, []float64{0.1, 0}, weights[1:])
}

func TestAWeightThatNothingTellsOfStaysAtItsCentre(t *testing.T) {
	questions := []Question{yesNo([]float32{1, 0}, true), yesNo([]float32{1, 0}, false)}
	assert.InDeltaSlice(t, []float64{0, 3}, Linear{Clues: 2, Ridge: 1e-4, Centre: []float64{3, 3}}.Fit(questions), 1e-2)
}

func TestWrongLabelsPullLittleWhenTheyAreExpected(t *testing.T) {
	questions := drawn(6)
	for i := range 150 {
		questions[i].Answers = [][]Merit{{{0, 1}}}
	}
	assert.Less(t, Linear{Clues: 1, Ridge: 0.01}.Fit(questions)[0], 4.0)
	assert.InDelta(t, 6, Linear{Clues: 1, Ridge: 0.01, Mislabelled: 0.01}.Fit(questions)[0], 0.8)
}

func TestLogisticRegressionGivesTheObservedOdds(t *testing.T) {
	var questions []Question
	for i := range 100 {
		questions = append(questions, yesNo([]float32{1, 0}, i < 20), yesNo([]float32{1, 1}, i < 90))
	}
	assert.InDeltaSlice(t, []float64{math.Log(0.25), math.Log(9 / 0.25)}, Linear{Clues: 2, Ridge: 1e-6}.Fit(questions), 1e-3)
}

func TestANetworkLearnsWhatNoStraightLineCan(t *testing.T) {
	random, data := rand.New(rand.NewPCG(1, 2)), Samples{Inputs: 2}
	for range 30_000 {
		x, y := float32(random.NormFloat64()), float32(random.NormFloat64())
		data.Values, data.Labels = append(data.Values, x, y), append(data.Labels, x*y > 0)
	}
	layers := Network(&data, random).Layers()
	for _, point := range [][]float32{{1, 1}, {-1, 1}, {1, -1}, {-0.5, -2}} {
		assert.Equal(t, point[0]*point[1] > 0, layers.Odds(point, new(net.Activity)) > 0, point)
	}
}

// yesNo asks whether clues speak for something. A fit to such questions is logistic regression,
// and has a bias if one clue is always 1.
func yesNo(clues []float32, yes bool) Question {
	return Pick([]Candidate{{Clues: clues}, {}}, []bool{yes, !yes})
}
