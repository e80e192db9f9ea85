package learn

import (
	"math"
	"math/rand/v2"

	"melodyfind/internal/melody/net"
	"melodyfind/internal/support/num"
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

// Network fits a small network to say yes or no, by cross-entropy.
func Network(data *Samples, random *rand.Rand) net.Net {
	d := NewDescent(data.Inputs, epochs*(len(data.Labels)/batchSize), random)
	for range epochs {
		for order := random.Perm(len(data.Labels)); len(order) >= batchSize; order = order[batchSize:] {
			for _, sample := range order[:batchSize] {
				d.Learn(data.Values[sample*data.Inputs:][:data.Inputs], func(odds float32) float32 {
					return float32(1/(1+math.Exp(-float64(odds)))) - num.OneIf(data.Labels[sample])
				})
			}
			d.Step()
		}
	}
	return d.Net
}

// Adam moves weights down their slopes, with weight decay, at a rate that falls to nothing over some steps.
type Adam struct {
	Steps       int
	Rate, Decay float64

	step         int
	mean, square []net.Row
}

// Step moves the weights, and clears the slopes.
func (a *Adam) Step(weights, slopes []net.Row) {
	const warmUp = 200 // steps
	if a.step++; a.mean == nil {
		a.mean, a.square = make([]net.Row, len(weights)), make([]net.Row, len(weights))
	}
	rate := float32(a.Rate * min(float64(a.step)/warmUp, 1) * (1 - float64(a.step)/float64(a.Steps)))
	for row := range weights {
		for unit, slope := range &slopes[row] {
			m, s := &a.mean[row][unit], &a.square[row][unit]
			*m, *s = *m+0.1*(slope+1e-9-*m), *s+0.01*(slope*slope+1e-9-*s) // the small terms keep both from going denormal
			weights[row][unit] -= rate * (*m/float32(math.Sqrt(float64(*s))) + float32(a.Decay)*weights[row][unit])
		}
	}
	clear(slopes)
}

// Descent fits a network to any loss.
type Descent struct {
	Net net.Net
	Adam

	// For the samples that are not yet in the sum: what each layer took in, by unit, and how the loss depends on what it gave out.
	pending                   int
	inputs, hidden            [][batchSize]float32
	firstSlopes, secondSlopes [batchSize]net.Row
	sum                       net.Net
	backwards                 [net.Width]net.Row
}

// NewDescent starts from random weights.
func NewDescent(inputs, steps int, random *rand.Rand) *Descent {
	d := &Descent{
		Net: make(net.Net, net.Rows(inputs)), Adam: Adam{Steps: steps, Rate: firstRate, Decay: decay},
		inputs: make([][batchSize]float32, inputs), hidden: make([][batchSize]float32, net.Width), sum: make(net.Net, net.Rows(inputs)),
	}
	for row := range d.Net {
		for unit := range net.Width {
			d.Net[row][unit] = float32(0.15 * random.NormFloat64())
		}
	}
	d.transpose()
	return d
}

func (d *Descent) transpose() {
	for from, row := range d.Net.Layers().Second {
		for to, weight := range row {
			d.backwards[to][from] = weight
		}
	}
}

// Learn takes a sample, and the slope of the loss at the network's output for it.
func (d *Descent) Learn(input []float32, slope func(odds float32) float32) {
	layers, sum := d.Net.Layers(), d.sum.Layers()
	var a net.Activity
	miss := slope(layers.Odds(input, &a))
	first, second := &d.firstSlopes[d.pending], &d.secondSlopes[d.pending]
	for unit, value := range &a.Second {
		sum.Output[unit] += miss * value
		second[unit] = miss * layers.Output[unit] * active(value)
	}
	*first, second[net.Width-1] = net.Row{}, 0
	net.Accumulate(first, second[:], d.backwards[:], noFloor)
	for unit, value := range &a.First {
		first[unit] *= active(value)
		d.hidden[unit][d.pending] = value
		sum.FirstBias[unit] += first[unit]
		sum.SecondBias[unit] += second[unit]
	}
	for i, value := range input {
		d.inputs[i][d.pending] = value
	}
	if d.pending++; d.pending == batchSize {
		d.flush()
	}
}

func (d *Descent) flush() {
	sum := d.sum.Layers()
	for i := 0; i < len(d.inputs) && d.pending > 0; i++ {
		net.Accumulate(&sum.First[i], d.inputs[i][:d.pending], d.firstSlopes[:], noFloor)
	}
	for unit := 0; unit < len(d.hidden) && d.pending > 0; unit++ {
		net.Accumulate(&sum.Second[unit], d.hidden[unit][:d.pending], d.secondSlopes[:], noFloor)
	}
	d.pending = 0
}

// Step moves the network by what it has learnt since the last.
func (d *Descent) Step() {
	d.flush()
	d.Adam.Step(d.Net, d.sum)
	d.transpose()
}

// active is 1 for a positive value and 0 for zero, without a branch that would be a coin toss.
func active(value float32) float32 {
	return float32(-int32(math.Float32bits(value)&^(1<<31)) >> 31 & 1)
}
