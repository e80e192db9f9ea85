// Package audio turns a recording, in any common format, into one channel of samples.
package audio

import (
	"context"
	"errors"
	"fmt"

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

// Seconds returns the length of the clip.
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
