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

func TestWriteKeepsTempoMetreAndUpbeat(t *testing.T) {
	for name, events := range map[string]string{
		"six-eight": timeSignature(6, 3) + tempo(714_286) + quarters(300),
		"upbeat":    tempo(600_000) + timeSignature(1, 2) + quarters(1) + timeSignature(2, 1) + quarters(12),
		"changes":   quarters(8) + timeSignature(3, 2) + quarters(4) + tempo(900_000) + quarters(8) + timeSignature(5, 3) + quarters(10),
		"cut bar":   timeSignature(4, 2) + quarters(10) + timeSignature(4, 2) + quarters(8),
		"very slow": timeSignature(3, 2) + tempo(16e6) + "\x01" + quarters(6)[1:],
	} {
		want := mustRead(t, file(0, events+sing(metaLyric, "The |end")))
		got := mustRead(t, written(t, want))
		requireSameNotes(t, want.Parts[0].Notes, got.Parts[0].Notes, 0.001)
		assert.Equal(t, joinSyllables(want.Lyrics), joinSyllables(got.Lyrics), name)
		for _, n := range want.Parts[0].Notes {
			wantBar, wantBeat := want.Bars.At(n.Start)
			bar, beat := got.Bars.At(n.Start)
			assert.Equal(t, wantBar, bar, name)
			assert.InDelta(t, wantBeat, beat, 0.01, name)
			assert.Equal(t, unitAt(want.Metres, n.Start), unitAt(got.Metres, n.Start), name)
		}
	}
}

func TestWriteStartsAnExcerptInMidBar(t *testing.T) {
	for start, want := range map[float64]BarRun{-7.2: {0, 1.8, 1, 3}, -8.4: {-1.2, 1.8, 0, 3}, -7.93: {-0.73, 1.8, 0, 3}} {
		got := mustRead(t, written(t, &Score{
			Parts:  []Part{{Notes: []Note{{Start: 0, End: 9, Pitch: 60}}}},
			Bars:   Bars{{start - 4, 2, 1, 4}, {start, 1.8, 3, 3}},
			Metres: []Metre{{start - 4, 4, 4}, {start, 3, 8}},
		}))
		require.Len(t, got.Bars, 1, start)
		assert.Equal(t, want.Number, got.Bars[0].Number, start)
		assert.InDelta(t, want.Start, got.Bars[0].Start, 0.001, start)
		assert.InDelta(t, want.Length, got.Bars[0].Length, 0.001, start)
		assert.Equal(t, []Metre{{0, 3, 8}}, got.Metres, start)
	}
}

func TestWriteRefusesBadArguments(t *testing.T) {
	assert.Error(t, Write(nil, &Score{}))
	for _, score := range []*Score{
		nil,
		{Parts: []Part{{Program: 128}}}, {Parts: []Part{{Notes: []Note{{Velocity: 128}}}}},
		{Bars: Bars{{}}}, {Bars: Bars{{0, math.NaN(), 1, 4}}}, {Bars: Bars{{0, math.Inf(1), 1, 4}}}, {Bars: Bars{{math.NaN(), 2, 1, 4}}},
		{Bars: Bars{{4, 2, 1, 4}, {0, 2, 3, 4}}}, {Bars: Bars{{0, 2, 1, 256}}},
		{Metres: []Metre{{}}}, {Metres: []Metre{{0, 3, 5}}}, {Metres: []Metre{{math.Inf(1), 3, 4}}},
		{Lyrics: []Syllable{{-1, "la"}}}, {Lyrics: []Syllable{{math.NaN(), "la"}}},
	} {
		assert.Error(t, Write(io.Discard, score), score)
	}
	tiny := &Score{Bars: Bars{{0, 1e-300, 1, 1}}, Parts: []Part{{Notes: []Note{{End: MaxDuration}}}}}
	assert.Less(t, len(written(t, tiny)), 1<<20)
}

func unitAt(metres []Metre, seconds float64) int {
	unit := commonTime.unit
	for _, m := range metres {
		if m.Start <= seconds+barLineSlack {
			unit = m.Unit
		}
	}
	return unit
}
