package search

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"melodyfind/internal/store/catalog"
	"melodyfind/internal/store/sketch"
	"melodyfind/internal/testkit/testcatalog"
	"melodyfind/internal/testkit/testtunes"
	"melodyfind/midi"
)

func changesOf(notes []midi.Note) (changes []Change) {
	for _, note := range (Melody{Notes: notes}).Changes().Notes {
		changes = append(changes, Change{note.Start, float64(note.Pitch)})
	}
	return changes
}

// scanForSeeds is what the seeder does, without the tree or the stored sketches.
func scanForSeeds(c *catalog.Catalog, w *Window) map[uint32]uint8 {
	distances := map[uint32]uint8{}
	for line := range c.Lines() {
		notes := c.Line(line).Unpack()
		tied := Melody{Notes: notes}.Changes()
		var steps []sketch.Step
		for i, next := range tied.Notes[1:] {
			steps = append(steps, sketch.Step{
				Interval: sketch.IntervalCode(float64(next.Pitch) - float64(tied.Notes[i].Pitch)),
				Time:     sketch.TimeCode(next.Start - tied.Notes[i].Start),
			})
		}
		for at, shape := 0, tied.pitches(); at+MinWindow <= len(shape); at++ {
			if w.allows(shape[at:at+2]) && w.allows(shape[at:at+3]) && w.allows(shape[at:at+4]) {
				_, distance := w.probe.Next([]sketch.Seed{{Sketch: sketch.Of(steps[at:], at)}}, maxDistance)
				distances[uint32(c.FirstSlot(line)+slices.Index(notes, tied.Notes[at]))] = uint8(distance)
			}
		}
	}
	return distances
}

func TestSeedsAreTheNearestThatAScanFinds(t *testing.T) {
	var tunes [][]midi.Note
	for seed := range 60 {
		tunes = append(tunes, testtunes.Random(seed, 50))
	}
	c, random := testcatalog.Of(t, tunes...), rand.New(rand.NewPCG(1, 2))
	changes := changesOf(testtunes.Random(100, 40))
	for i := range changes {
		changes[i].Pitch += 0.5 * random.NormFloat64()
	}
	s := NewSeeder(c, NewScope(c, Options{}))
	for _, w := range WindowsOf(changes, sketch.Notes, 1, sketch.Limits{Interval: 10, Time: 8, Position: 6}, Slack{1.3, 0.2}) {
		want, quota := scanForSeeds(c, &w), 1+random.IntN(150)
		var got []uint8
		for _, hit := range s.Find(&w, quota) {
			require.Contains(t, want, hit.Slot)
			require.Equal(t, want[hit.Slot], hit.distance)
			got = append(got, hit.distance)
		}
		slices.Sort(got)
		nearest := slices.Sorted(maps.Values(want))
		require.Equal(t, nearest[:min(quota, len(nearest))], got)
	}
}
