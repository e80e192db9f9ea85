package learn

import (
	"math"
	"math/rand/v2"

	"melodyfind/internal/melody/net"
)

// Samples is the inputs of some examples, one after another, and whether the answer to each is yes.
type Samples struct {
	Inputs int
	Values []float32
	Labels []bool
}

const (
	epochs, batchSize = 6, 256
	firstRate, decay  = 0.006, 0.02
	noFloor           = -math.MaxFloat32
)

// Network fits a small network. It minimizes cross-entropy by Adam with weight decay, at a rate that falls to nothing.
func Network(data *Samples, random *rand.Rand) net.Net {
	rows := net.Rows(data.Inputs)
	weights, mean, square := make(net.Net, rows), make(net.Net, rows), make(net.Net, rows)
	for row := range weights {
		for unit := range net.Width {
			weights[row][unit] = float32(0.15 * random.NormFloat64())
		}
	}
	b := newBatch(data.Inputs)
	steps, step := epochs*(len(data.Labels)/batchSize), 0
	for range epochs {
		for order := random.Perm(len(data.Labels)); len(order) >= batchSize; order = order[batchSize:] {
			gradient := b.gradient(weights, data, order[:batchSize])
			step++
			rate := float32(firstRate * min(float64(step)/200, 1) * (1 - float64(step)/float64(steps)))
			for row := range weights {
				for unit, slope := range &gradient[row] {
					m, s := &mean[row][unit], &square[row][unit]
					*m, *s = *m+0.1*(slope+1e-9-*m), *s+0.01*(slope*slope+1e-9-*s) // the small terms keep both from going denormal
					weights[row][unit] -= rate * (*m/float32(math.Sqrt(float64(*s))) + decay*weights[row][unit])
				}
			}
		}
	}
	return weights
}

// batch holds what each layer took in, by unit, and how the loss depends on what it gave out, by sample.
type batch struct {
	inputs, hidden            [][batchSize]float32
	firstSlopes, secondSlopes [batchSize]net.Row
	sum                       net.Net
}

func newBatch(inputs int) *batch {
	return &batch{inputs: make([][batchSize]float32, inputs), hidden: make([][batchSize]float32, net.Width), sum: make(net.Net, net.Rows(inputs))}
}

// gradient returns the slope of the summed loss of some samples. It is valid until the next call.
func (b *batch) gradient(weights net.Net, data *Samples, chosen []int) net.Net {
	clear(b.sum)
	layers, sum := weights.Layers(), b.sum.Layers()
	var backwards [net.Width]net.Row
	for from := range net.Width {
		for to := range net.Width {
			backwards[to][from] = layers.Second[from][to]
		}
	}
	var a net.Activity
	for s, sample := range chosen {
		input := data.Values[sample*data.Inputs:][:data.Inputs]
		miss := float32(1 / (1 + math.Exp(-float64(layers.Odds(input, &a)))))
		if data.Labels[sample] {
			miss--
		}
		first, second := &b.firstSlopes[s], &b.secondSlopes[s]
		for unit, value := range &a.Second {
			sum.Output[unit] += miss * value
			second[unit] = miss * layers.Output[unit] * active(value)
		}
		*first, second[net.Width-1] = net.Row{}, 0
		net.Accumulate(first, second[:], backwards[:], noFloor)
		for unit, value := range &a.First {
			first[unit] *= active(value)
			b.hidden[unit][s] = value
			sum.FirstBias[unit] += first[unit]
			sum.SecondBias[unit] += second[unit]
		}
		for i, value := range input {
			b.inputs[i][s] = value
		}
	}
	for i := range b.inputs {
		net.Accumulate(&sum.First[i], b.inputs[i][:], b.firstSlopes[:], noFloor)
	}
	for unit := range b.hidden {
		net.Accumulate(&sum.Second[unit], b.hidden[unit][:], b.secondSlopes[:], noFloor)
	}
	return b.sum
}

// active is 1 for a positive value and 0 for zero, without a branch that would be a coin toss.
func active(value float32) float32 {
	return float32(-int32(math.Float32bits(value)&^(1<<31)) >> 31 & 1)
}
