package pitch

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/midi"
)

func TestParseContour(t *testing.T) {
	for _, text := range []string{"*UDRR", "udrs", " * U d\u00a0R S\n", "u-d, r|r", "# a tune\n*UD\nRR"} {
		contour, err := ParseContour(text)
		require.NoError(t, err, text)
		assert.Equal(t, Contour{Up, Down, Repeat, Repeat}, contour, text)
	}
}

func TestParseContourErrors(t *testing.T) {
	for text, want := range map[string]string{
		"":                           "no steps",
		"*":                          "no steps",
		"UD*U":                       `"*" is not Parsons code`,
		"UD\nUX":                     `line 2: "X" is not Parsons code`,
		strings.Repeat("U", 10_000):  "limit of 10000 notes",
		strings.Repeat("U", 1<<20+1): "limit of 1 MB",
	} {
		_, err := ParseContour(text)
		assert.ErrorContains(t, err, want)
	}
}

func TestContourRoundTrip(t *testing.T) {
	assert.Equal(t, "*", ContourOf(nil).String())
	random := rand.New(rand.NewPCG(3, 4))
	for range 200 {
		notes := []midi.Note{{Pitch: 64}}
		var steps Contour
		for i := range 1 + random.IntN(20) {
			step := random.IntN(3) - 1
			steps = append(steps, Step(step))
			notes = append(notes, midi.Note{Pitch: uint8(int(notes[i].Pitch) + step*(1+random.IntN(3)))})
		}
		parsed, err := ParseContour(ContourOf(notes).String())
		require.NoError(t, err)
		require.Equal(t, steps, parsed)
	}
}

func FuzzParseContour(f *testing.F) {
	f.Add("# a tune\n*UD r-s")
	f.Fuzz(func(t *testing.T, text string) {
		contour, err := ParseContour(text)
		if err != nil {
			requireOneLineError(t, err)
			return
		}
		again, err := ParseContour(contour.String())
		require.NoError(t, err)
		require.Equal(t, contour, again)
	})
}
