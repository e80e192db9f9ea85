package similar

import (
	"slices"

	"melodyfind/internal/store/catalog"
	"melodyfind/pitch"
)

// compareParts tells the same arrangement from another, by the runs of intervals in all parts.
func (s *searcher) compareParts(query *score, m *Match) {
	other := readScore(s.catalog, s.reader, m.File)
	if query.runs == nil {
		query.runs = runsOf(query.lines)
	}
	ours, theirs, common := query.runs, runsOf(other.lines), 0
	for _, run := range theirs {
		if _, found := slices.BinarySearch(ours, run); found {
			common++
		}
	}
	// One may have a part more than the other. A lone melody has no arrangement but its notes.
	ofSmaller, ofLarger := 0.7, 0.4
	if min(len(query.lines), len(other.lines)) == 1 {
		ofSmaller, ofLarger = 0.9, 0.9
	}
	if float64(common) >= ofSmaller*float64(min(len(ours), len(theirs))) && float64(common) >= ofLarger*float64(max(len(ours), len(theirs))) {
		m.Relation = Arrangement
	}
	m.Identical = slices.EqualFunc(query.lines, other.lines, func(a, b catalog.Line) bool {
		return slices.Equal(a.Pitches, b.Pitches) && slices.Equal(a.Onsets, b.Onsets) && slices.Equal(a.Lengths, b.Lengths)
	})
}

// runsOf returns the different runs in the top lines, in order. Traced lines change whenever a part is added.
func runsOf(lines []catalog.Line) (runs []uint64) {
	for _, line := range lines {
		if line.Role == pitch.Top {
			for _, w := range windowsIn(line.Notes) {
				runs = append(runs, w.intervals())
			}
		}
	}
	slices.Sort(runs)
	return slices.Compact(runs)
}
