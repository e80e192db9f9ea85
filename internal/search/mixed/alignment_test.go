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
	e, classes := newEvidence(sound), newClassComparer(sound)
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

func TestChanceIsNotRaisedByVersions(t *testing.T) {
	var wrong []float64
	for rank := range 60 {
		wrong = append(wrong, usualChance(12)+2-float64(rank)/5)
	}
	assert.InDelta(t, chanceOf(wrong, 12), chanceOf(append(slices.Repeat([]float64{60}, 12), wrong...), 12), 4)
	assert.InDelta(t, usualChance(12), chanceOf([]float64{3, 2}, 12), 4, "a small collection is little easier to be sure in")
}

func TestALongRunOrAnAccompanimentIsNotSoonStrong(t *testing.T) {
	assert.Zero(t, doubtOf(0.6, 1))
	assert.Greater(t, doubtOf(0.25, 1), float32(2))
	assert.Greater(t, doubtOf(0.6, 0), float32(2))
}

func TestMergedKeepsTheBetterMatchOfEachFile(t *testing.T) {
	first := []search.Match{{File: 1, Score: 0.5}, {File: 2, Score: 0.2}, {File: 4, Score: 0.1}}
	second := []search.Match{{File: 2, Score: 0.6}, {File: 3, Score: 0.3}, {File: 1, Score: 0.25}}
	assert.Equal(t, []search.Match{{File: 2, Score: 0.6}, {File: 1, Score: 0.5}, {File: 3, Score: 0.3}}, merged(first, second, 3))
}
