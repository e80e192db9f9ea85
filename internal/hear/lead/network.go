package lead

import (
	_ "embed"
	"encoding/binary"
	"math"
	"slices"
	"sync"

	"melodyfind/internal/melody/net"
)

// weights holds rows of net.Width little-endian 16-bit multiples of weightUnit, in the order of a network's fields.
//
//go:embed weights.bin
var weights []byte

const (
	weightUnit = 1.0 / 2048
	kinds      = 2 // of lead
	linear     = -math.MaxFloat32
)

// reaches is how far, in frames and in keys, each layer looks to either side.
var reaches = [...]struct{ frames, keys int }{{1, 1}, {2, 12}, {4, 1}, {8, 2}, {1, 1}}

// sight is the sum of the reaches in frames.
const sight = 16

// network slides the same few filters over time and pitch. Its first layer reads the spectrum around a key. Each later
// one adds what it makes of nine places nearby, and of the most that any key of the frame has.
type network struct {
	register, first []net.Row // a bias for each key, and a row for each input
	near            [len(reaches)][3][3][]net.Row
	whole           [len(reaches)]biased
	pitch           []net.Row
	rest            biased
}

// biased is a row for each unit, and then a bias.
type biased []net.Row

// units is what a layer makes of one frame.
type units [keys]net.Row

var fitted = sync.OnceValue(func() (n *network) {
	n, data := &network{}, weights
	take := func(count int) []net.Row {
		rows := make([]net.Row, count)
		for i := range count * net.Width {
			rows[i/net.Width][i%net.Width], data = weightUnit*float32(int16(binary.LittleEndian.Uint16(data))), data[2:]
		}
		return rows
	}
	n.register, n.first = take(keys), take((below+1+above)*thirds*len(windowSizes))
	for i := range len(reaches) * 9 {
		n.near[i/9][i/3%3][i%3] = take(net.Width)
	}
	for layer := range reaches {
		n.whole[layer] = take(net.Width + 1)
	}
	n.pitch, n.rest = take(net.Width), take(net.Width+1)
	return n
})

// run returns the last layer.
func (n *network) run(spectra []spectrum) []units {
	now, next := make([]units, len(spectra)), make([]units, len(spectra))
	for t := range spectra {
		for key := range keys {
			now[t][key] = n.register[key]
			net.Accumulate(&now[t][key], spectra[t][key*thirds*len(windowSizes):][:len(n.first)], n.first, 0)
		}
	}
	for layer := range reaches {
		for t := range now {
			n.step(&next[t], layer, now, t)
		}
		now, next = next, now
	}
	return now
}

// step computes one frame of a layer. It takes a filter at a time, so that its weights stay in the cache.
func (n *network) step(into *units, layer int, before []units, t int) {
	reach, bias := reaches[layer], n.whole[layer].ofMost(&before[t])
	for key := range into {
		into[key] = bias
	}
	for i, filters := range &n.near[layer] {
		frame := t + (i-1)*reach.frames
		for j := 0; j < len(filters) && frame >= 0 && frame < len(before); j++ {
			off := (j - 1) * reach.keys
			for key := max(-off, 0); key < min(keys-off, keys); key++ {
				net.Accumulate(&into[key], before[frame][key+off][:], filters[j], linear)
			}
		}
	}
	for key := range into {
		net.Accumulate(&into[key], []float32{0}, before[t][key:], 0) // only rectifies
		net.Accumulate(&into[key], []float32{1}, before[t][key:], linear)
	}
}

func (b biased) ofMost(u *units) net.Row {
	var most [net.Width]uint32 // no unit is negative, so they compare as their bits do, which needs no branch
	for key := range u {
		for i, value := range &u[key] {
			most[i] = max(most[i], math.Float32bits(value)&math.MaxInt32)
		}
	}
	var values net.Row
	for i := range values {
		values[i] = math.Float32frombits(most[i])
	}
	sum := b[net.Width]
	net.Accumulate(&sum, values[:], b, linear)
	return sum
}

// chances reads one frame of the last layer.
func (n *network) chances(u *units) (frames [kinds]Frame) {
	for key := range u {
		var odds net.Row
		net.Accumulate(&odds, u[key][:], n.pitch, linear)
		for kind := range frames {
			copy(frames[kind][key*thirds:], odds[kind*thirds:][:thirds])
		}
	}
	rests := n.rest.ofMost(u)
	for kind := range frames {
		frame := &frames[kind]
		frame[Rest] = rests[kind]
		most, sum := slices.Max(frame[:]), float32(0)
		for bin, odds := range frame {
			frame[bin] = float32(math.Exp(float64(odds - most)))
			sum += frame[bin]
		}
		for bin := range frame {
			frame[bin] /= sum
		}
	}
	return frames
}
