// Package net is a small neural network: two hidden layers of rectified units, and one output in log odds.
package net

import "math"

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

type Layers struct {
	First, Second                 []Row
	FirstBias, SecondBias, Output *Row
}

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
	var w, x, y, z float32
	for i := 0; i < Width; i += 4 {
		units, weights := (*[4]float32)(a.Second[i:]), (*[4]float32)(l.Output[i:])
		w, x, y, z = w+float32(units[0]*weights[0]), x+float32(units[1]*weights[1]), y+float32(units[2]*weights[2]), z+float32(units[3]*weights[3])
	}
	return w + x + y + z
}

// Given returns the layers for the inputs that follow some which stay the same. They give the very same odds.
func (l Layers) Given(first []float32) Layers {
	bias := *l.FirstBias
	Accumulate(&bias, first, l.First, -math.MaxFloat32)
	l.First, l.FirstBias = l.First[len(first):], &bias
	return l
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
