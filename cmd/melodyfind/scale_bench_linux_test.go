package main

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/testkit/evaldata"
	"melodyfind/internal/testkit/testtunes"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// vary returns a new version of a score: in another key and tempo, with one note in twelve changed and one in fifty left out.
func vary(random *rand.Rand, parts [][]midi.Note) (varied [][]midi.Note) {
	key, pace := random.IntN(11)-5, 0.8+0.4*random.Float64()
	for _, part := range parts {
		var notes []midi.Note
		for i, note := range part {
			shift := key
			if random.IntN(12) == 0 {
				shift += []int{-3, -2, -1, 1, 2, 3}[random.IntN(6)]
			}
			if i == 0 || random.IntN(50) > 0 {
				notes = append(notes, midi.Note{Start: note.Start * pace, End: note.End * pace, Pitch: uint8(min(max(int(note.Pitch)+shift, 0), 127))})
			}
		}
		varied = append(varied, notes)
	}
	return varied
}

// variedScores fills folders with variations on real scores, drawn at random.
type variedScores struct {
	random  *rand.Rand
	sources [][][]midi.Note
	files   int
	sample  []midi.Note // a passage of the first long line
}

func newVariedScores(b *testing.B) *variedScores {
	v := &variedScores{random: rand.New(rand.NewPCG(1, 2))}
	eachScore(b, func(score *corpus.Score) {
		var parts [][]midi.Note
		for _, line := range score.Lines {
			if line.Role == pitch.Top {
				parts = append(parts, line.Notes)
			}
		}
		v.sources = append(v.sources, parts)
	}, evaldata.Dir(b, "tunes"), evaldata.Dir(b, "pop909/songs"), evaldata.Dir(b, "asap/scores"), evaldata.Dir(b, "wild"))
	return v
}

func (v *variedScores) fill(b *testing.B, notes int) string {
	folder := b.TempDir()
	for ; notes > 0; v.files++ {
		content := testtunes.File(b, "", vary(v.random, v.sources[v.random.IntN(len(v.sources))])...)
		score, err := corpus.ParseScore(testtunes.Save(b, folder, fmt.Sprintf("%d/%d.mid", v.files/1000, v.files), content), content)
		require.NoError(b, err)
		for _, line := range score.Lines {
			notes -= len(line.Notes)
			if v.sample == nil && len(line.Notes) > 40 {
				v.sample = line.Notes[10:40]
			}
		}
	}
	return folder
}

// exactQueryTime is the median time in which a fresh process answers.
func exactQueryTime(b *testing.B, index string, notes []midi.Note) time.Duration {
	typed := strings.Trim(fmt.Sprint(testtunes.Pitches(notes)), "[]")
	times := make([]time.Duration, 51)
	for i := range times {
		began := time.Now()
		require.NoError(b, process(b, "query", "-i", index, "--exact", "--notes", typed).Run())
		times[i] = time.Since(began)
	}
	slices.Sort(times)
	return times[len(times)/2]
}

// BenchmarkScale compares a corpus of 50 million notes with one a tenth the size. It takes some minutes,
// 6 GB of memory and 4 GB of disk.
func BenchmarkScale(b *testing.B) {
	scores, songs := newVariedScores(b), evaldata.Dir(b, "qbsh/songs")
	tenth, rest := scores.fill(b, 5_000_000), scores.fill(b, 45_000_000)
	index := filepath.Join(b.TempDir(), "scale.idx")
	measure := func(size string, folders ...string) (indexCost, time.Duration) {
		cost, exact := measureIndex(b, index, folders...), exactQueryTime(b, index, scores.sample)
		// Some hums may be too short to search, which gives status 2 along with the figures.
		output, _ := process(b, "eval", "--json", "-i", index, evaldata.Dir(b, "qbsh/pitch.tsv")).Output()
		var hums evalOutput
		require.NoError(b, json.Unmarshal(output, &hums))
		b.Logf("%s: %d notes; a note takes %.0f ns, %.1f B at peak and %.1f B on disk; exact query %v; hum %.1f ms, top-1 %.3f, top-10 %.3f",
			size, cost.notes, cost.nanoseconds, cost.memory, cost.disk, exact, hums.Milliseconds, hums.Top1, hums.Top10)
		return cost, exact
	}
	for b.Loop() {
		small, smallExact := measure("small", songs, tenth)
		large, largeExact := measure("large", songs, tenth, rest)
		b.ReportMetric(large.nanoseconds/small.nanoseconds, "x-small-build")
		b.ReportMetric(float64(largeExact)/float64(smallExact), "x-small-exact")
		b.ReportMetric(large.memory, "peak-B/note")
	}
}
