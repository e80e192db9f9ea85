package main

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/testkit/evaldata"
	"melodyfind/internal/testkit/naive"
)

// requireNaiveSquares compares the full list of a file with a brute-force scan of its lines.
func requireNaiveSquares(t *testing.T, path string) {
	t.Helper()
	score, err := corpus.ReadScore(path)
	require.NoError(t, err)
	want, got := make([][]naive.Square, len(score.Lines)), make([][]naive.Square, len(score.Lines))
	for i, line := range score.Lines {
		var pitches []uint8
		for _, note := range line.Notes {
			pitches = append(pitches, note.Pitch)
		}
		want[i] = naive.Squares(pitches)
	}
	o := melodyfind(t, "motifs", "--squares", "--min-notes", "1", "--top", "0", "--json", path)
	for _, s := range jsonLines[struct{ Squares []corpus.Square }](t, o)[0].Squares {
		got[s.Line] = append(got[s.Line], naive.Square{Offset: s.Note, Period: s.Period})
		if notes := score.Lines[s.Line].Notes; s.Start != notes[s.Note].Start || s.End != notes[s.Note+2*s.Period-1].End {
			t.Fatalf("%s: wrong times in %+v", path, s)
		}
	}
	require.Equal(t, want, got, path)
}

func TestAllSquaresEqualANaiveScan(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 60 {
		parts := make([][]uint8, 1+random.IntN(3))
		for i := range parts {
			keys := 1 + random.IntN(6)
			for range 1 + random.IntN(50) {
				parts[i] = append(parts[i], uint8(60+random.IntN(keys)))
			}
		}
		requireNaiveSquares(t, motifFile(t, parts...))
	}
}

func TestAllSquaresOfRealTunesEqualANaiveScan(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join(evaldata.Dir(t, "tunes"), "*", "*.mid"))
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range paths {
		requireNaiveSquares(t, path)
	}
}

func TestSquaresText(t *testing.T) {
	o := melodyfind(t, "motifs", motifCarol, "--squares", "--top", "3")
	assert.Equal(t, found, o.status)
	assert.True(t, strings.HasSuffix(o.stdout, ` 3. 6 notes  ▂▁▂▄▁▂  C5 B4 C5 D5 B4 C5
    Melody: bar 9 (0:16.8) to 0:26.8, 5 times running, each a step lower
`), o.stdout)
	o = melodyfind(t, "motifs", motifCarol, "--squares", "--top", "0", "--min-notes", "40")
	assert.Contains(t, o.stdout, "40 notes twice  Melody: bar 9 (0:16.0), line 0, note 28\n")
}

type squaresWriter func() error

func (onWrite squaresWriter) Write(p []byte) (int, error) { return len(p), onWrite() }

// The score has 100 million squares, so this test ends only if the list does.
func TestTheFullListOfSquaresStopsEarly(t *testing.T) {
	path := motifFile(t, bytes.Repeat([]uint8{60}, 20_000))
	for _, format := range []string{"--json", "--json=false"} {
		stderrOf := func(ctx context.Context, stdout squaresWriter) string {
			var stderr strings.Builder
			assert.Equal(t, failed, run(ctx, []string{"motifs", path, "--squares", "--top", "0", format}, nil, stdout, &stderr))
			return stderr.String()
		}
		assert.Contains(t, stderrOf(t.Context(), func() error { return errors.New("disk full") }), "disk full")
		ctx, cancel := context.WithCancel(t.Context())
		assert.Contains(t, stderrOf(ctx, func() error { cancel(); return nil }), "interrupted")
		cancel()
	}
}
