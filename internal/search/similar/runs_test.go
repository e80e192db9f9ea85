package similar

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"melodyfind/internal/store/catalog"
	"melodyfind/midi"
)

// naiveFigures lists the intervals of every few changes of some lines.
func naiveFigures(lines []catalog.Line) map[[figureChanges - 1]int]bool {
	all := map[[figureChanges - 1]int]bool{}
	for _, line := range lines {
		for changes := slices.Compact(slices.Clone(line.Pitches)); len(changes) >= figureChanges; changes = changes[1:] {
			var intervals [figureChanges - 1]int
			for i := range intervals {
				intervals[i] = int(changes[i+1]) - int(changes[i])
			}
			all[intervals] = true
		}
	}
	return all
}

func TestSharedFiguresAndRunsAreThoseOfAScan(t *testing.T) {
	random, longest := rand.New(rand.NewPCG(1, 2)), 0
	randomScore := func() *score {
		lines := make([]catalog.Line, 1+random.IntN(3))
		for i := range lines {
			var notes []midi.Note
			for at := range 1 + random.IntN(80) {
				notes = append(notes, midi.Note{Start: float64(at), End: float64(at + 1), Pitch: []uint8{60, 62, 67}[random.IntN(3)]})
			}
			lines[i].Notes = catalog.Pack(notes)
		}
		return newScore(NoFile, catalog.Entry{Lines: lines})
	}
	for range 200 {
		a, b, want := randomScore(), randomScore(), 0
		theirs := naiveFigures(b.lines)
		for intervals := range naiveFigures(a.lines) {
			if theirs[intervals] {
				want++
			}
		}
		shared := shareFigures(&a.changed, &b.changed)
		require.Equal(t, [2]int{want, len(theirs)}, [2]int{shared.figures, len(b.figures)})
		for _, r := range runsOf(a, b, shared.anchors) {
			var pitches []uint8
			for _, c := range a.changes[r.first:][:r.length] {
				require.Equal(t, a.changes[r.first].line, c.line)
				pitches = append(pitches, c.pitch)
			}
			require.Subset(t, theirs, naiveFigures([]catalog.Line{{Notes: catalog.Notes{Pitches: pitches}}}))
			longest = max(longest, r.length)
		}
	}
	require.Greater(t, longest, 12)
}
