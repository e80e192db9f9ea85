package sung

import (
	"testing"

	"github.com/stretchr/testify/require"

	"melodyfind/internal/search"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/testkit/testcatalog"
	"melodyfind/internal/testkit/testtunes"
)

// cheapestCut tries every way to give the frames from start on to the notes from one on.
func cheapestCut(f *aligner, note, start int, known map[[2]int]float32) float32 {
	r, frames := f.runs[note], len(f.hum.pitches)
	if start < r.expected-reach || start >= r.expected+reach {
		return impossible
	}
	if cost, done := known[[2]int{note, start}]; done {
		return cost
	}
	best, totals := impossible, f.costsAt(r.target)[frameGap:]
	for length, cost := range lengthCosts()[r.written] {
		if end := start + length; end == frames && length > 0 {
			best = min(best, totals[end]-totals[start]+lengthCosts()[r.written][max(length, r.written, 2)])
		} else if end > 0 && end < frames && note+1 < len(f.runs) {
			best = min(best, totals[end]-totals[start]+cost+f.cutCosts[frameGap+end]+cheapestCut(f, note+1, end, known))
		}
	}
	known[[2]int{note, start}] = best
	return best
}

func TestAlignmentIsTheCheapestCut(t *testing.T) {
	for seed := range 30 {
		tune := testtunes.Random(seed, 30)
		c := testcatalog.Of(t, tune, testtunes.Random(seed+100, 30))
		sung := testtunes.Singer{Error: 0.4}.Track(testtunes.Retimed(tune[8:18], 0, 1.1))
		f := newAligner(c.NewReader(), newHum(sung))
		for _, slot := range []int{8, 1, 24, catalog.BlockNotes + 8} {
			g := guess{slot: slot, pace: 1, scale: 1}
			a := f.align(&g)
			_, first := g.layOut(nil, f.line, -reach*frameStep, 0)
			want, known := impossible, map[[2]int]float32{}
			for note := range f.runs {
				want = min(want, midPhrase*(1-search.PhraseStart(f.line, first+note))+cheapestCut(f, note, 0, known))
			}
			if want >= impossible {
				require.Empty(t, a.runs)
				continue
			}
			require.InDelta(t, want, a.cost, 0.01)
			for i, end := 0, 0; i < len(a.runs); i, end = i+1, a.runs[i].to {
				require.Equal(t, end, a.runs[i].from, "the runs cover the hum without a gap")
			}
		}
	}
}
