package pitch

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/testkit/evaldata"
)

// Each of these is silence, A3, A3, silence and A4, at steps of 20 ms.
var trackerOutputs = map[string]string{
	"plain":           "0,0\n0.02,220\n0.04,220\n0.06,0\n0.08,440\n",
	"CREPE":           "time,frequency,confidence\n0.000,90,0.1\n0.020,220,0.9\n0.040,220,0.8\n0.060,700,0.2\n0.080,440,0.9\n",
	"headless CREPE":  "0.000,90,0.1\n0.020,220,0.9\n0.040,220,0.8\n0.060,700,0.2\n0.080,440,0.9\n",
	"Sonic Annotator": "\"my hum.wav\",0.02,220\n,0.04,220\n,0.08,440\n",
	"row of units":    "time,f0\n-,-\n0.02,220\n0.04,220\n0.08,440\n",
	"negative":        "0\t-220\n0.02\t220\n0.04\t220\n0.06\t-1\n0.08\t440\n",
	"Praat":           "Time_s   F0_Hz\n0.00   --undefined--\n0.02   220\n0.04   220\n0.06   --undefined--\n0.08   440\n",
	"NumPy":           "# time f0\n0e+00 nan\n2e-02 2.2e+02\n4e-02 2.2e+02\n6e-02 NaN\n8e-02 4.4E+02\n",
	"pandas":          ",time,f0,voiced_flag\n0,0.0,,False\n1,0.02,220,True\n2,0.04,220,True\n3,0.06,99,False\n4,0.08,440,True\n",
	"spreadsheet":     "My hum;\n\nZeit;Frequenz\n0;\n0,02;220,0\n0,04;220\n;\n0,06;\n0,08;440\n",
	"quoted commas":   "\"0,02\",\"220,0\"\n\"0,04\",\"220,0\"\n\"0,08\",\"440,0\"\n",
	"spaced commas":   "0,02 220,0\n0,04 220,0\n0,08 440,0\n",
	"other order":     "Pitch (Hz),Time (ms)\n220,20\n220,40\n440,80\n",
	"other units":     "time_ms,midi\n0,0\n20,57.0\n40,57.0\n60,0\n80,69.0\n",
}

func TestParseTrackReadsTrackers(t *testing.T) {
	for name, text := range trackerOutputs {
		track, err := ParseTrack(text)
		require.NoError(t, err, name)
		assert.Equal(t, Track{Step: 0.02, Pitch: []float32{0, 57, 57, 0, 69}}, track, name)
	}
}

func TestParseTrackReadsPV(t *testing.T) {
	for _, text := range []string{"0.000000\n60.500000\n61.25\n0\n", "0\n60,5\n61,25\n0\n\n", "pitch\nnan\n60.5\n61.25\n-1"} {
		track, err := ParseTrack(text)
		require.NoError(t, err, text)
		assert.Equal(t, Track{Step: 0.032, Pitch: []float32{0, 60.5, 61.25, 0}}, track, text)
	}
}

func TestParseTrackErrors(t *testing.T) {
	for text, want := range map[string]string{
		"":                             "no row of numbers",
		"0.5,220\n":                    "two or more times",
		"0.1,220\n0.2,loud\n":          `line 2: "loud" is not a number`,
		"0.2,220\n0.1,220\n":           "line 2: time goes back",
		"0.1,220\n,220\n":              "line 2: the time is missing",
		"0,220\n10,220\n20,220\n":      "time in seconds",
		"220.5\n221.5\n":               "line 1: 220.5 is above 127",
		"Hz\n110.5\n111.5\n":           "need a column of times",
		"0.1,220\n1e18,220\n":          "limit of 5 minutes",
		strings.Repeat("60\n", 9400):   "limit of 5 minutes",
		strings.Repeat("0\n", 500_001): "500000 lines",
	} {
		_, err := ParseTrack(text)
		assert.ErrorContains(t, err, want)
	}
}

func TestTrackRoundTripAtAnyHop(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	const noteSeconds = 0.5
	for range 100 {
		hop := 0.001 * math.Pow(100, random.Float64())
		format := []string{"%.6f,%.3f\n", "%e\t%e\n", "%.2f %.2f\n"}[random.IntN(3)]
		pitches := []float64{40 + 40*random.Float64(), 0, 40 + 40*random.Float64(), 40 + 40*random.Float64()}
		var text strings.Builder
		for time := 0.0; time < 4*noteSeconds; time += hop {
			if pitch := pitches[int(time/noteSeconds)]; pitch > 0 {
				fmt.Fprintf(&text, format, time, 440*math.Exp2((pitch-69)/12))
			}
		}
		require.True(t, IsTrack(text.String()))
		track, err := ParseTrack(text.String())
		require.NoError(t, err)
		require.InDelta(t, 4*noteSeconds, float64(len(track.Pitch))*track.Step, hop+2*track.Step)
		for frame, got := range track.Pitch {
			time := float64(frame) * track.Step
			if nearChange := math.Abs(math.Remainder(time, noteSeconds)) < hop+0.02; !nearChange {
				require.InDelta(t, pitches[int(time/noteSeconds)], got, 0.01, "hop %g, format %q, at %g s", hop, format, time)
			}
		}
	}
}

func TestIsTrack(t *testing.T) {
	for name, text := range trackerOutputs {
		assert.True(t, IsTrack(text), name)
	}
	for text, want := range map[string]bool{
		"":                                             false,
		"C4\nD4\nE4\nF4\n":                             false,
		"60:0.5\n62:0.5\n64:1.5\n65:0.5\n":             false,
		"60\n62\n640\n65\n67\n":                        false,
		"60.0\n62.0\n64.0\n65.0\n":                     false,
		strings.Repeat("60\n", 100):                    false,
		strings.Repeat("60\n60\n62\n", 100):            false,
		"0\n0\n0\n0\n60\n60\n61\n":                     true,
		"46,4200\n45,9108\n45,174\n":                   true,
		strings.Repeat("60\n60\n60\n61\n61\n61\n", 30): true,
		strings.Repeat("60.5\n", 100_000):              true,
	} {
		assert.Equal(t, want, IsTrack(text), "%.40q", text)
	}
}

func TestTypedNumbersAreNoTrack(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	for range 1000 {
		separator := []string{" ", ",", ", ", ";", "\t", " - "}[random.IntN(6)]
		perLine, lowest, span := 1+random.IntN(8), 21+random.IntN(80), 1+random.IntN(20)
		var text strings.Builder
		for i := range 8 + random.IntN(93) {
			fmt.Fprint(&text, lowest+random.IntN(span))
			if (i+1)%perLine == 0 {
				text.WriteString("\n")
			} else {
				text.WriteString(separator)
			}
		}
		require.False(t, IsTrack(text.String()), text.String())
	}
}

func TestQBSHFilesAreTracks(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join(evaldata.Dir(t, "qbsh/pitch"), "*.pv"))
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range paths {
		data, err := os.ReadFile(path)
		require.NoError(t, err)
		track, err := ParseTrack(string(data))
		require.NoError(t, err, path)
		require.Len(t, track.Pitch, len(strings.Fields(string(data))), path)
		require.True(t, IsTrack(string(data)), path)
	}
}

func FuzzParseTrack(f *testing.F) {
	for _, text := range trackerOutputs {
		f.Add(text)
	}
	f.Add("0\n60,5\n61,25\n")
	f.Fuzz(func(t *testing.T, text string) {
		IsTrack(text)
		track, err := ParseTrack(text)
		if err != nil {
			requireOneLineError(t, err)
			return
		}
		require.True(t, track.Step >= 0.01 && track.Step <= 0.032, "step %g", track.Step)
		require.LessOrEqual(t, float64(len(track.Pitch))*track.Step, 300.1)
		for _, pitch := range track.Pitch {
			if !(pitch == 0 || pitch >= 12 && pitch <= 127) {
				t.Fatalf("pitch %g", pitch)
			}
		}
	})
}
