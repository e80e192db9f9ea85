// Package audio turns a recording, in any common format, into one channel of samples.
package audio

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"melodyfind/internal/hear/dsp"
)

// Limits on a recording. Decode refuses what lies outside them.
const (
	MaxFileSize = 128 << 20 // bytes
	MaxSeconds  = 5 * 60

	maxPadding  = 0.75 // seconds; AAC at 8,000 Hz adds up to 0.52
	minRate     = 2_000
	maxRate     = 384_000
	maxChannels = 64
	maxChanges  = 100                 // of rate or channels; each needs filters of its own
	commonRate  = 16_000              // to which other rates are converted; ample for pitch
	maxSamples  = MaxSeconds * 96_000 // bounds the memory that a small FLAC file can fill
)

var (
	errTooLarge = fmt.Errorf("recording is larger than %d MB", MaxFileSize>>20)
	errTooLong  = fmt.Errorf("recording is longer than %d minutes; cut it down to the melody", MaxSeconds/60)
	errNotAudio = errors.New("not audio of a known kind")
	errNoSound  = errors.New("recording holds no samples")
)

// Clip is one channel of sound.
type Clip struct {
	Rate    int       // samples a second
	Samples []float32 // full scale is -1 to 1
}

func (c Clip) Seconds() float64 {
	if c.Rate <= 0 {
		return 0
	}
	return float64(len(c.Samples)) / float64(c.Rate)
}

// At returns the clip at another rate. It may share the samples.
func (c Clip) At(rate int) Clip {
	return Clip{Rate: rate, Samples: dsp.Resample(c.Samples, c.Rate, rate)}
}

// Decode reads a whole audio file, whose format it tells by content, and mixes its channels into one.
// A file that is cut off gives the sound before the cut. Every sample is finite.
func Decode(ctx context.Context, data []byte) (Clip, error) {
	if len(data) > MaxFileSize {
		return Clip{}, errTooLarge
	}
	kind, data := formatOf(data)
	if kind == nil {
		return Clip{}, errNotAudio
	}
	clip, err := decodeBuiltIn(ctx, kind, data)
	if unsupported, ok := errors.AsType[unsupportedError](err); ok {
		clip, err = decodeWithFFmpeg(ctx, kind, data, unsupported)
	}
	switch {
	case ctx.Err() != nil:
		return Clip{}, ctx.Err()
	case err != nil:
		return Clip{}, err
	case len(clip.Samples) == 0:
		return Clip{}, errNoSound
	}
	clip.Samples = clip.Samples[:min(len(clip.Samples), MaxSeconds*clip.Rate)]
	return clip, nil
}

// unsupportedError describes a file that no built-in decoder reads, but that ffmpeg may.
type unsupportedError string

func (e unsupportedError) Error() string { return string(e) }

func decodeBuiltIn(ctx context.Context, kind *format, data []byte) (Clip, error) {
	switch kind {
	case formatWAV:
		return decodeWAV(ctx, data, nil)
	case formatMP3:
		return decodeMP3(ctx, data)
	case formatFLAC:
		return decodeFLAC(ctx, data)
	}
	return Clip{}, unsupportedError(kind.name + " audio")
}

func damaged(kind *format) unsupportedError {
	return unsupportedError("damaged or unusual " + kind.name + " audio")
}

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
