package tracker

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/dsp/fourier"

	"melodyfind/internal/hear/audio"
	"melodyfind/internal/testkit/evaldata"
	"melodyfind/internal/testkit/synth"
)

// agreement counts frames by how a track compares with a reference.
type agreement struct{ pitched, found, gross, octave, silent, invented float64 }

func (a *agreement) add(got, want float64) {
	switch {
	case want == 0:
		a.silent++
		if got > 0 {
			a.invented++
		}
	case got == 0:
		a.pitched++
	default:
		a.pitched++
		a.found++
		if math.Abs(got-want) > 1 {
			a.gross++
		}
		if math.Abs(got-want) > 10 {
			a.octave++
		}
	}
}

// TestAgainstMIRQBSH compares with the pitch that the singers of MIR-QBSH labelled every 32 ms.
// They left out many soft starts and ends of notes, which count here as false alarms.
func TestAgainstMIRQBSH(t *testing.T) {
	dir := evaldata.Dir(t, "qbsh")
	recordings, err := os.ReadDir(filepath.Join(dir, "audio"))
	require.NoError(t, err)
	var a agreement
	for _, recording := range recordings {
		data, err := os.ReadFile(filepath.Join(dir, "audio", recording.Name()))
		require.NoError(t, err)
		clip, err := audio.Decode(t.Context(), data)
		require.NoError(t, err)
		labels, err := os.ReadFile(filepath.Join(dir, "pitch", strings.TrimSuffix(recording.Name(), "wav")+"pv"))
		require.NoError(t, err)
		pitches, fields := Track(clip).Pitch, strings.Fields(string(labels))
		for i := range min(len(fields), len(pitches)/2) {
			want, err := strconv.ParseFloat(fields[i], 64)
			require.NoError(t, err)
			a.add(float64(pitches[2*i+1]), want)
		}
	}
	t.Logf("%d hums: recall %.4f, false alarms %.4f, over 1 semitone off %.4f, over 10 off %.4f",
		len(recordings), a.found/a.pitched, a.invented/a.silent, a.gross/a.found, a.octave/a.found)
	assert.Greater(t, a.found/a.pitched, 0.975)
	assert.Less(t, a.invented/a.silent, 0.26)
	assert.Less(t, a.gross/a.found, 0.004)
}

func BenchmarkDecodeAndTrack(b *testing.B) {
	for _, rate := range []int{8000, 16000, 44100, 48000} {
		clip := apply(synth.Hum(melody(), synth.Voice{Rate: rate}), noise(0.01, 0))
		file := synth.WAV(clip)
		b.Run(fmt.Sprint(rate, "Hz"), func(b *testing.B) {
			for b.Loop() {
				decoded, err := audio.Decode(b.Context(), file)
				require.NoError(b, err)
				Track(decoded)
			}
			b.ReportMetric(b.Elapsed().Seconds()*1000/float64(b.N)/clip.Seconds(), "ms/audio-s")
		})
	}
}

// BenchmarkFFT transforms two real frames.
func BenchmarkFFT(b *testing.B) {
	b.Run("own", func(b *testing.B) {
		var x [fftSize]complex128
		for b.Loop() {
			fft(&x)
		}
	})
	b.Run("gonum", func(b *testing.B) {
		transform, in, out := fourier.NewFFT(fftSize), make([]float64, fftSize), make([]complex128, bins+1)
		for b.Loop() {
			transform.Coefficients(out, in)
			transform.Coefficients(out, in)
		}
	})
}
