package rank

import "math"

// moments holds weighted sums, for a mean and a variance.
type moments struct {
	weight, sum, squares float32
}

func (m *moments) add(weight, value float32) {
	m.weight, m.sum, m.squares = m.weight+weight, m.sum+weight*value, m.squares+weight*value*value
}

func (m moments) mean() float32 { return m.sum / m.weight }

func (m moments) meanOr(none float32) float32 {
	if m.weight == 0 {
		return none
	}
	return m.mean()
}

func (m moments) variance() float32 { return max(m.squares/m.weight-square(m.mean()), 0) }

// saturating is 0 at 0, a half at spread, and never reaches 1, so that one blunder cannot outweigh the rest.
func saturating(x, spread float32) float32 { return x * x / (x*x + spread*spread) }

// ramp rises from 0 at low to 1 at high.
func ramp(x, low, high float32) float32 { return min(max((x-low)/(high-low), 0), 1) }

func square(x float32) float32 { return x * x }

func abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }

func log(x float32) float32 { return float32(math.Log(float64(x))) }
