package motif

import (
	"io/fs"
	"math/bits"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"melodyfind/internal/testkit/evaldata"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// BenchmarkRepetitive sets lines that have very many squares beside a random one of the same length.
func BenchmarkRepetitive(b *testing.B) {
	const notes = 50_000
	random := rand.New(rand.NewPCG(1, 2))
	tune := random.Perm(37)
	for _, input := range []struct {
		name    string
		pitchAt func(i int) int
	}{
		{"random", func(int) int { return 60 + random.IntN(12) }},
		{"equal", func(int) int { return 60 }},
		{"ostinato", func(i int) int { return 48 + tune[i%len(tune)] }},
		{"shifting-ostinato", func(i int) int { return 48 + tune[i%8] + i/4096 }},
		{"broken-drone", func(i int) int { return 60 + 1/(1+i*i%4999) }},
		{"thue-morse", func(i int) int { return 60 + 3*(bits.OnesCount(uint(i))%2) }},
	} {
		line := evenLine(notes, input.pitchAt)
		b.Run(input.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				motifsOf(b, 10, line)
			}
		})
	}
}

// BenchmarkScores reports the slowest score of each data set, and the cost beside that of its lines and their squares alone.
func BenchmarkScores(b *testing.B) {
	for _, set := range []string{"motifs", "asap/scores", "wild"} {
		b.Run(filepath.Base(set), func(b *testing.B) {
			scores := readScores(b, evaldata.Dir(b, set))
			var slowest, indexing time.Duration
			for b.Loop() {
				for _, score := range scores {
					began := time.Now()
					lines := pitch.Lines(score)
					_, err := Squares(lines)
					require.NoError(b, err)
					indexing += time.Since(began)
					began = time.Now()
					analyse(b, Score{Lines: lines, Parts: score.Parts, Bars: score.Bars}, 10)
					slowest = max(slowest, time.Since(began))
				}
			}
			b.ReportMetric(slowest.Seconds()*1000, "ms-slowest")
			b.ReportMetric(float64(b.Elapsed()-indexing)/float64(indexing), "x-indexing")
		})
	}
}

func readScores(b *testing.B, folder string) (scores []*midi.Score) {
	require.NoError(b, filepath.WalkDir(folder, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := os.ReadFile(path)
		if score, notMIDI := midi.Read(data); notMIDI == nil {
			scores = append(scores, score)
		}
		return err
	}))
	return scores
}
