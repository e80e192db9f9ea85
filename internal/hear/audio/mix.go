package audio

import (
	"fmt"
	"math"
	"slices"
)

// blockSize is how many samples of each channel a decoder hands to the mixer at a time, where it can choose.
const blockSize = 4096

// mixer builds a clip from blocks of several channels and holds it to the limits. It inverts a channel that is in
// opposite phase to the ones before it, as a miswired microphone makes it, since a plain mean would be silent.
type mixer struct {
	clip    Clip      // since the last change of rate or channels
	before  []float32 // that change, at commonRate
	changes int
	padded  bool // by a lossy encoder, which makes a recording a little longer than it was
	scratch []float32
	phases  []correlation // of each channel with the mix of those before it
}

func newMixer(rate, channels int) (*mixer, error) {
	if channels < 1 || channels > maxChannels {
		return nil, fmt.Errorf("recording has %d channels, not 1 to %d", channels, maxChannels)
	}
	return &mixer{clip: Clip{Rate: rate}, phases: make([]correlation, channels)}, checkRate(rate)
}

// change sets the rate and the channels of the blocks that follow, which differ where streams were joined.
func (m *mixer) change(rate, channels int) error {
	if rate == m.clip.Rate && channels == len(m.phases) {
		return nil
	}
	if m.changes++; m.changes > maxChanges {
		return fmt.Errorf("recording changes its rate or channels more than %d times", maxChanges)
	}
	m.before, m.clip, m.phases = m.whole().Samples, Clip{Rate: rate}, make([]correlation, channels)
	return checkRate(rate)
}

func (m *mixer) whole() Clip {
	if m.changes == 0 {
		return m.clip
	}
	return Clip{Rate: commonRate, Samples: append(m.before, m.clip.At(commonRate).Samples...)}
}

func checkRate(rate int) error {
	if rate < minRate || rate > maxRate {
		return fmt.Errorf("sample rate of %d Hz is outside %d to %d Hz", rate, minRate, maxRate)
	}
	return nil
}

func (m *mixer) checkLength(samples int64) error {
	samples += int64(len(m.before)) * int64(m.clip.Rate) / commonRate
	if m.padded {
		samples -= int64(maxPadding * float64(m.clip.Rate))
	}
	switch {
	case samples > MaxSeconds*int64(m.clip.Rate):
		return errTooLong
	case samples > maxSamples:
		return fmt.Errorf("recording is longer than %d seconds, the limit at %d Hz", maxSamples/m.clip.Rate, m.clip.Rate)
	}
	return nil
}

// expect makes room for a number of samples, if it is within the limits.
func (m *mixer) expect(samples int64) error {
	if err := m.checkLength(samples); err != nil {
		return err
	}
	m.clip.Samples = make([]float32, 0, samples)
	return nil
}

// add appends a block of the given length, calling read to fill in each channel.
func (m *mixer) add(length int, read func(channel int, into []float32)) error {
	if err := m.checkLength(int64(len(m.clip.Samples) + length)); err != nil {
		return err
	}
	m.clip.Samples = append(m.clip.Samples, make([]float32, length)...)
	mix := m.clip.Samples[len(m.clip.Samples)-length:]
	read(0, mix)
	if len(m.phases) == 1 {
		return nil
	}
	m.scratch = slices.Grow(m.scratch[:0], length)[:length]
	for c := 1; c < len(m.phases); c++ {
		read(c, m.scratch)
		// Keep mix the mean of the channels so far.
		keep, gain := float32(c)/float32(c+1), 1/float32(c+1)
		if m.phases[c].update(mix, m.scratch); m.phases[c].opposed() {
			gain = -gain
		}
		for i, sample := range m.scratch {
			mix[i] = keep*mix[i] + gain*sample
		}
	}
	return nil
}

// correlation compares two signals from their start. It works on their slopes, which a DC offset leaves alone.
type correlation struct{ xy, xx, yy float64 }

func (c *correlation) update(x, y []float32) {
	const stride = 7 // a sample of the samples is enough
	for i := stride; i < len(x); i += stride {
		dx, dy := float64(x[i]-x[i-stride]), float64(y[i]-y[i-stride])
		c.xy += dx * dy
		c.xx += dx * dx
		c.yy += dy * dy
	}
}

func (c *correlation) opposed() bool {
	return c.xy < -0.3*math.Sqrt(c.xx*c.yy)
}
