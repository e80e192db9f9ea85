// Package net is a small neural network: two hidden layers of rectified units, and one output in log odds.
package net

// Width is the number of units in a hidden layer.
const Width = 32

// Row has a value for each unit of a layer.
type Row = [Width]float32

// Net holds its weights as rows, so that they are saved and trained as one array:
// a row for each input, one for each unit of the first layer, two of biases, and one for the output.
// The last unit of the second layer is always 1, and its weight is the output's bias.
type Net []Row

// Rows returns the length of a Net with so many inputs.
func Rows(inputs int) int { return inputs + Width + 3 }

// Layers is the parts of a Net.
type Layers struct {
	First, Second                 []Row
	FirstBias, SecondBias, Output *Row
}

// Layers names the rows of a net.
func (n Net) Layers() Layers {
	inputs := len(n) - Rows(0)
	rest := n[inputs+Width:]
	return Layers{n[:inputs], n[inputs : inputs+Width], &rest[0], &rest[1], &rest[2]}
}

// Activity is what the hidden layers made of an input.
type Activity struct {
	First, Second Row
}

// Odds returns the output for an input.
func (l *Layers) Odds(input []float32, a *Activity) float32 {
	a.First, a.Second = *l.FirstBias, *l.SecondBias
	Accumulate(&a.First, input, l.First, 0)
	Accumulate(&a.Second, a.First[:], l.Second, 0)
	a.Second[Width-1] = 1
	var sums [4]float32
	for i := 0; i < Width; i += len(sums) {
		sums[0] += float32(a.Second[i] * l.Output[i])
		sums[1] += float32(a.Second[i+1] * l.Output[i+1])
		sums[2] += float32(a.Second[i+2] * l.Output[i+2])
		sums[3] += float32(a.Second[i+3] * l.Output[i+3])
	}
	return sums[0] + sums[1] + sums[2] + sums[3]
}

// accumulatePortable is Accumulate. The conversions forbid a fused multiply-add, which would round otherwise.
func accumulatePortable(sum *Row, values []float32, rows []Row, floor float32) {
	rows = rows[:len(values)]
	for at := 0; at < Width; at += 8 {
		part := (*[8]float32)(sum[at:])
		a, b, c, d, e, f, g, h := part[0], part[1], part[2], part[3], part[4], part[5], part[6], part[7]
		for i, value := range values {
			row := (*[8]float32)(rows[i][at:])
			a, b, c, d = a+float32(value*row[0]), b+float32(value*row[1]), c+float32(value*row[2]), d+float32(value*row[3])
			e, f, g, h = e+float32(value*row[4]), f+float32(value*row[5]), g+float32(value*row[6]), h+float32(value*row[7])
		}
		*part = [8]float32{max(a, floor), max(b, floor), max(c, floor), max(d, floor), max(e, floor), max(f, floor), max(g, floor), max(h, floor)}
	}
}
