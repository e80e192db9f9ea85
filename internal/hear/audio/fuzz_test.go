package audio

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// FuzzFLACFrame reaches what FuzzDecode seldom does: it mends the checksum, so that a changed frame is used.
func FuzzFLACFrame(f *testing.F) {
	for _, name := range []string{"tone.flac", "tone-24bit.flac", "opposed-32bit.flac"} {
		info, frames, _ := flacParts(fixture(f, name))
		size, _ := new(flacFrame).read(frames, info)
		f.Add(frames[:size])
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var frame flacFrame
		info := flacInfo{rate: 8000, depth: 16}
		size, _ := frame.read(data, info)
		require.LessOrEqual(t, size, len(data))
		data = slices.Clone(data[:max(size-2, 0)])
		sum := flacChecksum(data)
		if _, ok := frame.read(append(data, byte(sum>>8), byte(sum)), info); ok {
			for channel := range frame.channels {
				require.Len(t, frame.channels[channel], frame.length)
				frame.scale(channel, make([]float32, frame.length))
			}
		}
	})
}

// FuzzMPEGFrames leaves out the library, whose panics Decode forgives.
func FuzzMPEGFrames(f *testing.F) {
	for _, name := range []string{"tone.mp3", "tone-22k.mp3", "tone-8k.mp3"} {
		_, frames := formatOf(fixture(f, name))
		f.Add(frames[:min(len(frames), 1500)])
	}
	f.Add([]byte("\xff\xf3\x14\xc0 a frame of 24 bytes"))
	f.Fuzz(func(t *testing.T, data []byte) {
		frames := slices.Collect(mpegFrames(data))
		if stream, err := repackMP3(frames); err == nil {
			for range frames {
				require.NotZero(t, mpegFrameSize(stream))
				stream = stream[mpegFrameSize(stream):]
			}
			require.Empty(t, stream)
		}
	})
}
