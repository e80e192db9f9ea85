package mixed

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/hear/chords"
	"melodyfind/internal/search"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/testkit/band"
	"melodyfind/internal/testkit/testcatalog"
	"melodyfind/internal/testkit/testtunes"
	"melodyfind/midi"
)

func readerOf(t *testing.T, notes []midi.Note) *catalog.Reader {
	reader := testcatalog.Of(t, notes).NewReader()
	reader.OpenLine(0, 0)
	return reader
}

func TestAlignmentFollowsRubatoAndBeatsAWrongTune(t *testing.T) {
	melody := testtunes.Random(1, 24)
	slowing := func(time float64) float64 { return 0.5 + 0.8*time + 0.03*time*time }
	played := slices.Clone(melody)
	for i, note := range played {
		played[i].Start, played[i].End = slowing(note.Start), slowing(note.End)
	}
	sound := chords.Hear(band.Room{Echo: 0.6, Noise: 0.05}.Record(band.Instrument{}.Play(band.Accompanied(played))))
	e, classes := inChords.evidence(sound.Struck, sound.Held), newClassComparer(sound.Held)
	const anchor = 10
	g := guess{frame: int32(played[anchor].Start / chords.Step), pace: evenPace}

	right, wrong := readerOf(t, melody), readerOf(t, testtunes.Random(2, 24))
	aligned := newAligner(e).align(right, anchor, g)
	require.Len(t, aligned.path, len(melody))
	for i, p := range aligned.path {
		assert.InDelta(t, played[i].Start, float64(p.frame)*chords.Step, 0.07, "note %d", i)
	}
	other := newAligner(e).align(wrong, anchor, g)
	assert.Greater(t, aligned.worth, 3*other.worth)
	assert.Greater(t, e.follow(right, anchor, g), 3*e.follow(wrong, anchor, g))
	assert.Greater(t, classes.likeness(right, aligned, g), 0.3+classes.likeness(wrong, other, g))
}

func TestChordsAreReadWholeInBothDirections(t *testing.T) {
	sizes := []int{1, 3, 500, 2} // the third is more than is ever read
	var notes []midi.Note
	for i, size := range sizes {
		for n := range size {
			notes = append(notes, midi.Note{Start: float64(i), End: float64(i + 1), Pitch: uint8(100 - n%60)})
		}
	}
	reader, g := readerOf(t, notes), guess{pace: evenPace}
	for step, want := range map[int][]int{1: {1, 3, maxChord, 2}, -1: {2, maxChord, 3, 1}} {
		var c chord
		var got []int
		for at := max(-step*(len(notes)-1), 0); at >= 0 && at < len(notes); got = append(got, c.size) {
			at = c.read(reader, at, step, &g)
		}
		assert.Equal(t, want, got)
	}
}

// passage returns the candidates of some files, with their odds, among twenty that are wrong.
func passage(shift float64, odds map[int]float32) (candidates []Candidate) {
	for file := range 20 {
		candidates = append(candidates, Candidate{File: 100 + file, Prior: 20})
	}
	for file, prior := range odds {
		candidates = append(candidates, Candidate{File: file, Prior: prior, fit: search.Alignment{Shift: shift}})
	}
	return candidates
}

func TestPassagesSupportAFileOnlyInOneKey(t *testing.T) {
	first := passage(-1, map[int]float32{1: 26, 2: 28, 3: 26})
	assert.Empty(t, pool{first}.support())
	support := pool{first, passage(11, map[int]float32{1: 24}), passage(-1, map[int]float32{1: 23, 2: 19}), passage(4, map[int]float32{3: 25})}.support()
	assert.InDelta(t, 4.0/2+3.0/3, support[claim{1, 11}], 1e-6)
	assert.Zero(t, support[claim{2, 11}])
	assert.Zero(t, support[claim{3, 11}])
}
