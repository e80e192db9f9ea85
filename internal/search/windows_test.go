package search

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"melodyfind/internal/store/catalog"
	"melodyfind/internal/testkit/testcatalog"
	"melodyfind/internal/testkit/testtunes"
	"melodyfind/internal/tree/sketch"
	"melodyfind/midi"
)

func changesOf(notes []midi.Note) (changes []Change) {
	for _, note := range (Melody{Notes: notes}).Changes().Notes {
		changes = append(changes, Change{note.Start, float64(note.Pitch)})
	}
	return changes
}

var slack = Slack{Equal: 1.3, Reversed: 0.2}

// scanForSeeds is what the seeder does, without the tree or the stored sketches.
func scanForSeeds(c *catalog.Catalog, w *Window) map[int]uint8 {
	distances, line := map[int]uint8{}, c.NewReader()
	for file := range c.Files() {
		line.OpenLine(file, 0)
		notes := line.Notes(0, line.Len()).Unpack()
		tied := Melody{Notes: notes}.Changes()
		var steps []sketch.Step
		for i, next := range tied.Notes[1:] {
			steps = append(steps, sketch.Step{
				Interval: sketch.IntervalCode(float64(next.Pitch) - float64(tied.Notes[i].Pitch)),
				Time:     sketch.TimeCode(next.Start - tied.Notes[i].Start),
			})
		}
		for at, shape := 0, tied.pitches(); at < len(shape); at++ {
			distance := w.Probe.Distance(sketch.Of(sketch.Stretch{Steps: steps[at:], Position: at}))
			if at+MinWindow <= len(shape) && slack.allows(w.Changes, shape[at:at+2]) && slack.allows(w.Changes, shape[at:at+3]) && slack.allows(w.Changes, shape[at:at+4]) {
				distances[line.Slot(slices.Index(notes, tied.Notes[at]))] = distance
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
	s := c.Tree().NewSeeder()
	for _, w := range WindowsOf(changes, sketch.Notes, 1, sketch.Limits{Interval: 10, Time: 8, Position: 6}, slack) {
		distances := scanForSeeds(c, &w)
		nearest := slices.Sorted(maps.Values(distances))
		quota := 1 + random.IntN(150)
		var got []uint8
		for slot := range s.Find(w.Window, quota) {
			require.Contains(t, distances, slot)
			got = append(got, distances[slot])
			delete(distances, slot)
		}
		slices.Sort(got)
		require.Equal(t, nearest[:min(quota, len(nearest))], got)
	}
}
