package midi

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func randomScore(rng *rand.Rand, parts int) *Score {
	score := &Score{Title: "Über Land"}
	for i := range parts {
		part := Part{Name: fmt.Sprint("Player ", i), Program: uint8(rng.IntN(128))}
		at := 0.0
		for range 1 + rng.IntN(50) {
			at += 0.01 + rng.Float64()
			part.Notes = append(part.Notes, Note{Start: at, End: at + 0.7, Pitch: uint8(60 + rng.IntN(3)), Velocity: uint8(1 + rng.IntN(127))})
		}
		score.Parts = append(score.Parts, part)
	}
	return score
}

func written(tb testing.TB, score *Score) string {
	var data bytes.Buffer
	require.NoError(tb, Write(&data, score))
	return data.String()
}

func TestWriteRoundTrips(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for parts := range 40 {
		want := randomScore(rng, parts)
		got := mustRead(t, written(t, want))
		assert.Equal(t, want.Title, got.Title)
		assert.Empty(t, got.Warnings)
		require.Len(t, got.Parts, parts)
		for i, part := range want.Parts {
			assert.Equal(t, part.Name, got.Parts[i].Name)
			assert.Equal(t, part.Program, got.Parts[i].Program)
			requireSameNotes(t, part.Notes, got.Parts[i].Notes, 0.001)
		}
	}
}

func requireSameNotes(tb testing.TB, want, got []Note, slack float64) {
	tb.Helper()
	require.Len(tb, got, len(want))
	for i, w := range want {
		if g := got[i]; w.Pitch != g.Pitch || w.Velocity != g.Velocity || math.Abs(w.Start-g.Start) > slack || math.Abs(w.End-g.End) > slack {
			require.Equal(tb, w, g, "note %d", i)
		}
	}
}

func TestWriteFillsInVelocityAndSpansLongRests(t *testing.T) {
	got := mustRead(t, written(t, &Score{Parts: []Part{{Notes: []Note{{Start: 1e6, End: 1e6 + 1, Pitch: 60}}}}}))
	requireSameNotes(t, []Note{{1e6, 1e6 + 1, 60, defaultVelocity}}, got.Parts[0].Notes, 0.001)
}

func TestWriteRefusesImpossibleNotes(t *testing.T) {
	for _, n := range []Note{{Pitch: 128}, {Start: -1}, {Start: 2, End: 1}, {End: math.NaN()}, {End: math.Inf(1)}} {
		assert.Error(t, Write(io.Discard, &Score{Parts: []Part{{Notes: []Note{n}}}}), n)
	}
}

// fullDisk takes so many bytes, and then fails.
type fullDisk struct{ room int }

func (d *fullDisk) Write(p []byte) (int, error) {
	if d.room -= len(p); d.room < 0 {
		return 0, os.ErrInvalid
	}
	return len(p), nil
}

func TestWriteReportsAFailingWriter(t *testing.T) {
	score := randomScore(rand.New(rand.NewPCG(7, 8)), 2)
	for _, room := range []int{0, 20, len(written(t, score)) - 1} {
		assert.ErrorIs(t, Write(&fullDisk{room}, score), os.ErrInvalid, room)
	}
}
