package web

import (
	"io/fs"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/testkit/evaldata"
	"melodyfind/internal/web/staff"
	"melodyfind/pitch"
)

type sampledPassage struct {
	score   *corpus.Score
	passage corpus.Passage
}

// samplePassages takes 20 notes from two random places in the melody of every third file of wild.
// The staff was tuned on third 0.
func samplePassages(tb testing.TB, third int) (sample []sampledPassage) {
	const notes = 20
	random, files := rand.New(rand.NewPCG(1, 2)), 0
	require.NoError(tb, filepath.WalkDir(evaldata.Dir(tb, "wild"), func(path string, entry fs.DirEntry, err error) error {
		if files++; err != nil || entry.IsDir() || files%3 != third {
			return err
		}
		score, err := corpus.ReadScore(path)
		if err != nil {
			return nil // some are no MIDI files
		}
		line := slices.IndexFunc(score.Lines, func(line pitch.Line) bool { return line.Melody })
		for i := 0; i < 2 && line >= 0 && len(score.Lines[line].Notes) > notes; i++ {
			passage, _ := score.Passage(line, random.IntN(len(score.Lines[line].Notes)-notes), notes)
			sample = append(sample, sampledPassage{score, passage})
		}
		return nil
	}))
	return sample
}

// isReadable allows, for ten notes, five further heads tied on, and two heads that are 32nds or shorter, sextuplets or grace notes.
func isReadable(bars []staff.Bar, notes int) bool {
	tied, fussy := 0, 0
	for _, bar := range bars {
		for _, s := range bar.Symbols {
			if s.Tied {
				tied++
			}
			if s.Note != staff.Rest && (s.Value == 0 || s.Value >= 32 || s.Value == 16 && s.Triplet) {
				fussy++
			}
		}
	}
	return len(bars) > 0 && 10*tied <= 5*notes && 10*fussy <= 2*notes
}

func BenchmarkStaves(b *testing.B) {
	for third, name := range []string{"tuned-on", "held-out"} {
		b.Run(name, func(b *testing.B) {
			sample := samplePassages(b, third)
			for b.Loop() {
				var written, readable float64
				for _, s := range sample {
					if staff, err := staffOf(s.score, s.passage, s.score.NotesOf(s.passage)); err == nil {
						written++
						if isReadable(staff.Bars, s.passage.Notes) {
							readable++
						}
					}
				}
				b.ReportMetric(float64(len(sample)), "passages")
				b.ReportMetric(written/float64(len(sample)), "written")
				b.ReportMetric(readable/float64(len(sample)), "readable")
			}
		})
	}
}
