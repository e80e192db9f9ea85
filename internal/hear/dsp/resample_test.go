package dsp

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestResampleKeepsWhatFitsAndStopsTheRest(t *testing.T) {
	for _, from := range []int{11025, 16000, 44100, 48000, 96000} {
		for hertz, amplitude := range map[float64]float64{100: 1, 2500: 1, 5400: 0} {
			samples := make([]float32, from/10)
			for i := range samples {
				samples[i] = float32(math.Sin(2 * math.Pi * hertz * float64(i) / float64(from)))
			}
			got := Resample(samples, from, Rate)
			require.Len(t, got, Rate/10)
			for i := 2 * lobes; i < len(got)-2*lobes; i++ {
				require.InDelta(t, amplitude*math.Sin(2*math.Pi*hertz*float64(i)/Rate), got[i], 0.06, "%v Hz from %d", hertz, from)
			}
		}
	}
}
