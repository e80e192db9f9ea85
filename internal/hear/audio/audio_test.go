package audio

import (
	"bytes"
	"context"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func fixture(tb testing.TB, name string) []byte {
	data, err := os.ReadFile(filepath.Join("testdata", name))
	require.NoError(tb, err)
	return data
}

// assertTone checks that data decodes to about half a second of a clean 440 Hz sine.
func assertTone(t *testing.T, data []byte) {
	t.Helper()
	require.True(t, Sniff(data[:min(len(data), 64)]))
	clip, err := Decode(t.Context(), data)
	require.NoError(t, err)
	require.InDelta(t, 0.59, clip.Seconds(), 0.15) // lossy codecs pad the ends
	amplitude, share := toneIn(clip.Samples[clip.Rate/5:clip.Rate*2/5], clip.Rate)
	assert.InDelta(t, 0.45, amplitude, 0.15, "amplitude")
	assert.Greater(t, share, 0.9, "share of the power at 440 Hz")
}

func id3Tag(size int) []byte {
	return append([]byte{'I', 'D', '3', 4, 0, 0, 0, byte(size >> 14), byte(size >> 7 & 0x7f), byte(size & 0x7f)}, bytes.Repeat([]byte{0xff}, size)...)
}

func withoutFFmpeg(t testing.TB) { t.Setenv("PATH", "") }

func TestBuiltInFormats(t *testing.T) {
	withoutFFmpeg(t)
	for _, name := range []string{"tone.mp3", "tone-22k.mp3", "tone.flac", "tone-24bit.flac"} {
		data := fixture(t, name)
		t.Run(name, func(t *testing.T) { assertTone(t, data) })
		t.Run(name+" with tags", func(t *testing.T) {
			assertTone(t, slices.Concat(id3Tag(50_000), make([]byte, 9), data, []byte("TAG"+strings.Repeat("title", 25))))
		})
	}
}

func TestDamagedFLAC(t *testing.T) {
	withoutFFmpeg(t)
	data := fixture(t, "tone-24k.flac")
	assertTone(t, data)
	data[len(data)/2] ^= 1
	_, err := Decode(t.Context(), data)
	assert.ErrorContains(t, err, "damaged")
}

func TestMP3GoesOnAfterJunk(t *testing.T) {
	withoutFFmpeg(t)
	data := fixture(t, "tone-22k.mp3")
	once, err := Decode(t.Context(), data)
	require.NoError(t, err)
	twice, err := Decode(t.Context(), slices.Concat(data, id3Tag(300), data))
	require.NoError(t, err)
	assert.Len(t, twice.Samples, 2*len(once.Samples))
}

func TestCutOffFileKeepsItsStart(t *testing.T) {
	withoutFFmpeg(t)
	for _, name := range []string{"tone.mp3", "tone.flac"} {
		data := fixture(t, name)
		whole, err := Decode(t.Context(), data)
		require.NoError(t, err)
		part, err := Decode(t.Context(), data[:len(data)*2/3])
		require.NoError(t, err, name)
		assert.Greater(t, len(part.Samples), len(whole.Samples)/2, name)
		assert.Equal(t, whole.Samples[:len(part.Samples)], part.Samples, name)
	}
}

// encodeTone has ffmpeg write the test tone in the format that the name and options choose.
func encodeTone(t *testing.T, name string, options ...string) []byte {
	if _, err := exec.LookPath("ffmpeg"); err != nil {
		t.Skip("ffmpeg is not on PATH")
	}
	path := filepath.Join(t.TempDir(), name)
	source := []string{"-v", "error", "-f", "lavfi", "-i", "aevalsrc=0.5*sin(2*PI*440*t):d=0.5"}
	if output, err := exec.Command("ffmpeg", slices.Concat(source, options, []string{path})...).CombinedOutput(); err != nil {
		t.Skipf("this ffmpeg cannot write %s: %s", name, output)
	}
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return data
}

func TestFormatsAsFFmpegWritesThem(t *testing.T) {
	for _, recipe := range []string{
		"a.m4a", "a.ogg", "a.opus", "a.webm", "a.aiff", "a.caf", "a.aac", "a.au", "a.wma", "a.w64", "a.mp2",
		"8k.mp3 -ar 8000", "adpcm.wav -c:a adpcm_ms", "alaw.wav -c:a pcm_alaw", "mulaw.wav -c:a pcm_mulaw",
		"rf64.wav -rf64 always", "24bit.wav -c:a pcm_s24le -ar 96000", "opposed.m4a -af pan=stereo|c0=c0|c1=-1*c0",
	} {
		words := strings.Fields(recipe)
		t.Run(words[0], func(t *testing.T) {
			t.Parallel()
			assertTone(t, encodeTone(t, words[0], words[1:]...))
		})
	}
}

func TestM4AWithItsIndexAtTheEnd(t *testing.T) {
	data := encodeTone(t, "a.m4a", "-af", "apad=whole_dur=12,aeval=random(0)/9", "-ac", "1")
	require.Greater(t, bytes.LastIndex(data, []byte("moov")), 70_000, "beyond what ffmpeg buffers from a pipe")
	scratch := t.TempDir()
	t.Setenv("TMPDIR", scratch)

	clip, err := Decode(t.Context(), data)
	require.NoError(t, err)
	assert.InDelta(t, 12, clip.Seconds(), 0.1)

	_, err = Decode(t.Context(), data[:len(data)/2])
	assert.ErrorContains(t, err, "M4A file is damaged")

	litter, err := os.ReadDir(scratch)
	require.NoError(t, err)
	assert.Empty(t, litter)
}

func TestMissingFFmpegIsNamed(t *testing.T) {
	withoutFFmpeg(t)
	for want, data := range map[string][]byte{
		"M4A audio":                 []byte("\x00\x00\x00\x1cftypM4A "),
		"this kind of MP3 audio":    fixture(t, "tone-8k.mp3"),
		"WAV audio in codec 0x0002": riff(layoutChunk(2, 1, 8000, 4), chunk("data", make([]byte, 100))),
	} {
		_, err := Decode(t.Context(), data)
		assert.ErrorContains(t, err, want+" needs ffmpeg")
	}
}

func TestLimits(t *testing.T) {
	claimsHours := fixture(t, "tone.flac")
	claimsHours[22] = 0x7f
	for name, c := range map[string]struct {
		data []byte
		want error
	}{
		"size":        {make([]byte, MaxFileSize+1), errTooLarge},
		"WAV length":  {riff(layoutChunk(codecPCM, 1, 8000, 8), chunk("data", make([]byte, 8000*MaxSeconds+1))), errTooLong},
		"MP3 length":  {bytes.Repeat(fixture(t, "tone-22k.mp3"), 2*MaxSeconds), errTooLong},
		"FLAC length": {claimsHours, errTooLong},
	} {
		_, err := Decode(t.Context(), c.data)
		assert.Equal(t, c.want, err, name)
	}
	_, err := Decode(t.Context(), riff(layoutChunk(codecPCM, 1, 192_000, 8), chunk("data", make([]byte, maxSamples+1))))
	assert.ErrorContains(t, err, "longer than 150 seconds")
	_, err = Decode(t.Context(), encodeTone(t, "long.au", "-ar", "2000", "-af", "aresample=2000,apad=whole_dur=400"))
	assert.Equal(t, errTooLong, err)
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, name := range []string{"tone.mp3", "tone-8k.mp3", "tone.flac"} {
		_, err := Decode(ctx, fixture(t, name))
		assert.ErrorIs(t, err, context.Canceled, name)
	}
}

func TestSniffLeavesOtherFilesAlone(t *testing.T) {
	for _, head := range []string{
		"", "MThd\x00\x00\x00\x06", "RIFF\x20\x00\x00\x00RMIDdata", "RIFF\x20\x00\x00\x00WEBPVP8 ", "PK\x03\x04", "\xff\xd8\xff\xe0\x00\x10JFIF",
		"C4 E4 G4", "ID3 is a tag", "caff latte", "OggS are round", "the ftyp box", "0.0,440\n",
		"\xff\xfeC\x004\x00 \x00", "\xff\xfe6\x000\x00", "\xfe\xff\x00C\x004", "\xff\xfe\x00\x00C\x00\x00\x00", "\xef\xbb\xbfC4",
		"\x00\x00\x00C\x00\x00\x004", string(id3Tag(5)) + "MThd",
	} {
		assert.False(t, Sniff([]byte(head)), "%q", head)
		_, err := Decode(t.Context(), []byte(head))
		assert.Equal(t, errNotAudio, err)
	}
}

func FuzzDecode(f *testing.F) {
	withoutFFmpeg(f)
	for _, name := range []string{"tone-22k.mp3", "tone.flac", "tone-24k.flac"} {
		f.Add(fixture(f, name)[:600])
	}
	for _, codec := range []int{codecPCM, codecFloat, codecExtensible} {
		f.Add(riff(chunk("ds64", make([]byte, 28)), layoutChunk(codec, 2, 8000, 32), chunk("data", bytes.Repeat([]byte{1, 0xff, 0x7f}, 40))))
	}
	f.Add(id3Tag(4))
	f.Fuzz(func(t *testing.T, data []byte) {
		clip, err := Decode(t.Context(), data)
		if err != nil {
			require.NotContains(t, err.Error(), "\n")
			return
		}
		require.True(t, Sniff(data))
		require.True(t, clip.Seconds() > 0 && clip.Seconds() <= MaxSeconds)
		require.False(t, slices.ContainsFunc(clip.Samples, func(x float32) bool { return math.IsNaN(float64(x)) || math.IsInf(float64(x), 0) }), "a sample is not finite")
	})
}
