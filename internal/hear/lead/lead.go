// Package lead hears the melody that leads in a mix, whether it is sung or played. Its stages, in order:
//
//  1. spectrum: the power at every third of a semitone, through a short window and a long one.
//  2. network: the chance that each of those pitches is the lead's, frame by frame.
//  3. track: the likeliest path through the chances.
//
// The network is fitted by internal/tools/fitlead, whose network.py must compute the same.
package lead

import (
	"context"
	_ "embed"
	"encoding/binary"
	"math"
	"slices"
	"sync"

	"melodyfind/internal/hear/audio"
	"melodyfind/internal/hear/dsp"
	"melodyfind/internal/melody/net"
	"melodyfind/internal/support/num"
	"melodyfind/pitch"
)

const (
	hop = 320 // samples between frames
	// Step is the seconds between frames. Frame i is centred on i steps from the start.
	Step = float64(hop) / dsp.Rate

	lowestKey, keys = 40, 52 // E2 to G6
	thirds          = 3      // bins for each key, the middle one at its pitch
	Bins            = keys * thirds
	Rest            = Bins // where a Frame has the chance that there is no lead
)

// Frame is the chance of each pitch at one moment, and last that of none. They sum to 1.
type Frame [Bins + 1]float32

// Chances is where one kind of lead may be, in every frame.
type Chances []Frame

// PitchOf returns the fractional MIDI pitch of a bin of a Frame.
func PitchOf(bin float32) float32 { return lowestKey + (bin-1)/thirds }

// Hear returns the chances of a singer, and those of a leading instrument supposing that nobody sings.
func Hear(ctx context.Context, clip audio.Clip) (voice, instrument Chances, err error) {
	const span = 500 // frames that are heard at once, which bounds the memory
	spectra := spectraOf(clip.At(dsp.Rate).Samples)
	for from := 0; from < len(spectra) && ctx.Err() == nil; from += span {
		first, end := max(from-sight, 0), min(from+span, len(spectra))
		units := fitted().run(spectra[first:min(end+sight, len(spectra))])
		for t := from; t < end; t++ {
			chances := fitted().chances(&units[t-first])
			voice, instrument = append(voice, chances[0]), append(instrument, chances[1])
		}
	}
	return voice, instrument, ctx.Err()
}

// Track returns the likeliest path through the chances. Its Level is how sure each frame is.
func (c Chances) Track() pitch.Track {
	const (
		leapCost = 0.25 // log odds, for each bin
		blur     = 2    // bins either way, over which the chance of one pitch is spread
		least    = 1e-4
		ofRest   = 0.15 // what the chance of a rest counts for, since a search minds a lost note more than a false one
	)
	path := dsp.BestPath(len(c), Bins, leapCost, func(t, bin int) (gain, entry float32) {
		return num.Log(c[t][bin] + ofRest*c[t][Rest]/(blur+1) + least), 0
	})
	track := pitch.Track{Step: Step, Pitch: make([]float32, len(c)), Level: make([]float32, len(c))}
	for t, bin := range path {
		var near num.Moments
		for b := max(bin-blur, 0); b <= min(bin+blur, Bins-1); b++ {
			near.Add(c[t][b], float32(b))
		}
		if near.Weight > ofRest*c[t][Rest] {
			track.Pitch[t], track.Level[t] = PitchOf(near.Mean()), near.Weight
		}
	}
	return track
}

const (
	below, above = 13, 37 // semitones that a key sees: from half its pitch to its eighth harmonic
	bands        = (below + keys + above) * thirds
)

// windowSizes are in samples. The short one follows a voice, and the long one parts the notes of a chord.
var windowSizes = [...]int{dsp.FFTSize / 2, dsp.FFTSize}

// spectrum has a value for each band and window, the windows of a band being side by side.
type spectrum [bands * len(windowSizes)]float32

func spectraOf(samples []float32) []spectrum {
	var edges [bands][2]float64 // in bins of the transform, of which a band has at least one
	for band := range edges {
		centre := float64(dsp.Hertz(PitchOf(float32(band))-below)) * dsp.FFTSize / dsp.Rate
		half := max(centre*(math.Exp2(1.0/(24*thirds))-1), 0.5)
		edges[band] = [2]float64{min(centre+0.5-half, dsp.FFTSize/2), min(centre+0.5+half, dsp.FFTSize/2)}
	}
	spectra := make([]spectrum, len(samples)/hop)
	for w, size := range windowSizes {
		meter := dsp.NewSpectrometer(size)
		var sums [dsp.FFTSize/2 + 2]float64
		upTo := func(edge float64) float64 {
			bin := int(edge)
			return sums[bin] + (sums[bin+1]-sums[bin])*(edge-float64(bin))
		}
		for t := range spectra {
			for bin, power := range meter.Powers(samples, t*hop) {
				sums[bin+1] = sums[bin] + power
			}
			for band, edge := range edges {
				spectra[t][band*len(windowSizes)+w] = float32(upTo(edge[1]) - upTo(edge[0]))
			}
		}
	}
	compress(spectra)
	return spectra
}

// compress takes the logarithm of each power over the mean power nearby, and brings it to about -1 to 2.
func compress(spectra []spectrum) {
	const nearby, faint = 50, 1e-3 // frames either way, and the share of their power below which all is alike
	sums := make([]float64, len(spectra)+1)
	for t := range spectra {
		sums[t+1] = sums[t]
		for i := len(windowSizes) - 1; i < len(spectra[t]); i += len(windowSizes) {
			sums[t+1] += float64(spectra[t][i]) / bands
		}
	}
	for t := range spectra {
		from, to := max(t-nearby, 0), min(t+nearby+1, len(spectra))
		floor := faint*(sums[to]-sums[from])/float64(to-from) + 1e-20
		for i, power := range &spectra[t] {
			spectra[t][i] = float32(math.Log(1+float64(power)/floor))/4 - 0.5
		}
	}
}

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
