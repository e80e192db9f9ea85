package corpus

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"melodyfind/midi"
	"melodyfind/pitch"
)

// Key returns the home key of the score. It is worked out from the notes, as many files state none or a wrong one.
func (s *Score) Key() pitch.Key { return pitch.HomeKey(s.Notes) }

// Tempo returns the quarter notes a minute, or 0 if the score has no bars. If it changes, the score is faster for half its time.
func (s *Score) Tempo() float64 {
	if len(s.Bars) == 0 || len(s.Notes) == 0 {
		return 0
	}
	type stretch struct{ tempo, seconds float64 }
	first, last := s.Notes[0].Start, s.Notes[len(s.Notes)-1].End
	stretches, until := make([]stretch, len(s.Bars)), last
	for i, run := range slices.Backward(s.Bars) {
		quarters := 4 * float64(run.Beats) / float64(s.MetreAt(max(run.Start, 0)+run.Length/1000).Unit)
		from := min(max(run.Start, first), last)
		stretches[i], until = stretch{60 * quarters / run.Length, until - from}, from
	}
	slices.SortFunc(stretches, func(a, b stretch) int { return cmp.Compare(a.tempo, b.tempo) })
	for left := (last - first) / 2; left > stretches[0].seconds && len(stretches) > 1; stretches = stretches[1:] {
		left -= stretches[0].seconds
	}
	return math.Round(10*stretches[0].tempo) / 10
}

// MetreAt returns the time signature that holds at a time. It is 4/4 if the score states none.
func (s *Score) MetreAt(seconds float64) midi.Metre {
	if len(s.Metres) == 0 {
		return midi.Metre{Beats: 4, Unit: 4}
	}
	return s.Metres[max(sort.Search(len(s.Metres), func(i int) bool { return s.Metres[i].Start > seconds })-1, 0)]
}
