package index_test

import (
	"index/suffixarray"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"melodyfind/index"
	"melodyfind/internal/testkit/evaldata"
	"melodyfind/midi"
)

func readTunes(b *testing.B) (tunes [][]uint8) {
	paths, err := filepath.Glob(filepath.Join(evaldata.Dir(b, "tunes"), "*", "*.mid"))
	require.NoError(b, err)
	for _, path := range paths {
		data, err := os.ReadFile(path)
		require.NoError(b, err)
		score, err := midi.Read(data)
		require.NoError(b, err)
		for _, part := range score.Parts {
			pitches := make([]uint8, len(part.Notes))
			for i, note := range part.Notes {
				pitches[i] = note.Pitch
			}
			tunes = append(tunes, pitches)
		}
	}
	return tunes
}

func timed(run func()) time.Duration {
	runtime.GC()
	began := time.Now()
	run()
	return time.Since(began)
}

func timeBuild(b *testing.B, sequences [][]uint8) time.Duration {
	return timed(func() {
		_, err := index.Build(sequences)
		require.NoError(b, err)
	})
}

// BenchmarkBuildTunes compares the tree with the standard library's suffix array of the same pitches.
func BenchmarkBuildTunes(b *testing.B) {
	tunes := readTunes(b)
	joined := slices.Concat(tunes...)
	var tree, yardstick time.Duration
	b.ReportAllocs()
	for b.Loop() {
		tree += timeBuild(b, tunes)
		yardstick += timed(func() { suffixarray.New(joined) })
	}
	b.ReportMetric(float64(tree)/float64(b.N*len(joined)), "ns/note")
	b.ReportMetric(float64(tree)/float64(yardstick), "x-suffixarray")
}

func randomWalk(random *rand.Rand, length int) []uint8 {
	walk, pitch := make([]uint8, length), 60
	for i := range walk {
		pitch = min(max(pitch+random.IntN(9)-4, 48), 84)
		walk[i] = uint8(pitch)
	}
	return walk
}

func fibonacciWord(length int) []uint8 {
	shorter, word := []uint8{60}, []uint8{60, 62}
	for len(word) < length {
		shorter, word = word, slices.Concat(word, shorter)
	}
	return word[:length]
}

// BenchmarkBuildRepetitive compares inputs that would make a naive construction quadratic
// with a random walk of the same length, which has no long repeat at all.
func BenchmarkBuildRepetitive(b *testing.B) {
	const notes = 1_000_000
	random := rand.New(rand.NewPCG(1, 1))
	sweep := make([]uint8, 128)
	for i := range sweep {
		sweep[i] = uint8(i)
	}
	plain := [][]uint8{randomWalk(random, notes)}
	for _, input := range []struct {
		name      string
		sequences [][]uint8
	}{
		{"one-note", [][]uint8{make([]uint8, notes)}},
		{"ostinato", [][]uint8{slices.Repeat(randomWalk(random, 8), notes/8)}},
		{"chromatic-sweeps", [][]uint8{slices.Repeat(sweep, notes/len(sweep))}},
		{"fibonacci", [][]uint8{fibonacciWord(notes)}},
		{"500-copies", slices.Repeat([][]uint8{randomWalk(random, notes/500)}, 500)},
		{"2-copies", slices.Repeat([][]uint8{randomWalk(random, notes/2)}, 2)},
	} {
		b.Run(input.name, func(b *testing.B) {
			var repetitive, baseline time.Duration
			for b.Loop() {
				repetitive += timeBuild(b, input.sequences)
				baseline += timeBuild(b, plain)
			}
			b.ReportMetric(float64(repetitive)/float64(b.N*notes), "ns/note")
			b.ReportMetric(float64(repetitive)/float64(baseline), "x-random")
		})
	}
}
