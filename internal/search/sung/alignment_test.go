package sung

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/search"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/testkit/testcatalog"
	"melodyfind/internal/testkit/testtunes"
	"melodyfind/midi"
	"melodyfind/pitch"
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
	if length, costs := frames-start, lengthCosts()[r.written]; length > 0 && length < len(costs) {
		best = totals[frames] - totals[start] + costs[max(length, r.written, 2)]
	}
	for next, passing := note+1, float32(0); next < min(note+2+maxPassed, len(f.runs)); next++ {
		written := f.runs[next].expected - r.expected
		for length, cost := range lengthCosts()[min(written, maxWritten)] {
			if end := start + length; written <= maxWritten && end > 0 && end < frames {
				best = min(best, totals[end]-totals[start]+cost+passing+f.cutCosts[frameGap+end]+cheapestCut(f, next, end, known))
			}
		}
		if f.runs[next].passCost == 0 {
			break
		}
		passing += f.runs[next].passCost
	}
	known[[2]int{note, start}] = best
	return best
}

func TestAlignmentIsTheCheapestCut(t *testing.T) {
	for seed := range 16 {
		tune := testtunes.Random(seed, 30)
		first, second := testcatalog.WithTune(tune, pitch.MaxTune), testcatalog.WithTune(testtunes.Random(seed+100, 30), pitch.MaxTune)
		for i := 0; seed%2 == 1 && i < len(tune); i++ {
			first.Tunes[i], second.Tunes[i] = uint8(i*seed%16), uint8((i+seed)*7%16)
		}
		c := testcatalog.OfLines(t, first, second)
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

func TestAHumPassesOverTheAccompanimentBetweenItsNotes(t *testing.T) {
	tune := testtunes.Retimed(testtunes.Random(7, 14), 0, 1.5)
	var notes []midi.Note
	for _, note := range tune {
		notes = append(notes, note, midi.Note{Start: (note.Start + note.End) / 2, End: note.End, Pitch: 48})
	}
	line := testcatalog.WithTune(notes, pitch.MaxTune)
	for i := 1; i < len(notes); i += 2 {
		line.Tunes[i] = 0
	}
	f := newAligner(testcatalog.OfLines(t, line).NewReader(), newHum(testtunes.Singer{}.Track(tune)))
	g := guess{pace: 1, scale: 1}
	a := f.align(&g)
	require.Len(t, a.runs, len(tune))
	for i, r := range a.runs {
		assert.Equal(t, 2*i, r.note)
	}
	f.refit(&g, a)
	e := f.weigh(&g)
	assert.InDelta(t, len(a.runs)-1, sumOf(e, passed), 0.1)
	assert.Zero(t, e.Passage[notTheTune])
}

func TestRefittingFindsTheSingersKeyScaleDriftAndTempo(t *testing.T) {
	tune := testtunes.Random(8, 22)
	track := testtunes.Singer{Squeeze: 0.2, Drift: -0.08}.Track(testtunes.Transposed(testtunes.Retimed(tune, 0, 1.1), -3))
	f := newAligner(testcatalog.Of(t, tune).NewReader(), newHum(track))
	g := guess{pace: 1, key: 9.5, scale: 0.8}
	f.refit(&g, f.align(&g))
	f.refit(&g, f.align(&g))
	assert.InDelta(t, 0.8, g.scale, 0.03)
	assert.InDelta(t, -0.08, g.drift, 0.02)
	assert.InDelta(t, 1.1, g.pace, 0.04)
}
