package rank

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/catalog"
	"melodyfind/internal/sketch"
	"melodyfind/internal/testtunes"
	"melodyfind/midi"
)

func catalogOfTunes(t *testing.T, tunes ...[]midi.Note) *catalog.Catalog {
	var contents catalog.Contents
	for i, tune := range tunes {
		contents.Entries = append(contents.Entries, catalog.Entry{
			Source: catalog.Source{Path: fmt.Sprintf("%04d", i)}, Lines: []catalog.Line{{Notes: catalog.Pack(tune)}},
		})
	}
	c, err := catalog.Build(contents)
	require.NoError(t, err)
	return c
}

func changesOf(notes []midi.Note) (changes []change) {
	for _, note := range (Melody{Notes: notes}).changes().Notes {
		changes = append(changes, change{note.Start, float64(note.Pitch)})
	}
	return changes
}

// scanForSeeds is what the seeder does, without the tree or the stored sketches.
func scanForSeeds(c *catalog.Catalog, w *window) map[uint32]uint8 {
	distances := map[uint32]uint8{}
	for line := range c.Lines() {
		notes := c.Line(line).Unpack()
		tied := Melody{Notes: notes}.changes()
		var steps []sketch.Step
		for i, next := range tied.Notes[1:] {
			steps = append(steps, sketch.Step{
				Interval: sketch.IntervalCode(float64(next.Pitch) - float64(tied.Notes[i].Pitch)),
				Time:     sketch.TimeCode(next.Start - tied.Notes[i].Start),
			})
		}
		for at, shape := 0, tied.pitches(); at+minWindow <= len(shape); at++ {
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
	c, random := catalogOfTunes(t, tunes...), rand.New(rand.NewPCG(1, 2))
	changes := changesOf(testtunes.Random(100, 40))
	for i := range changes {
		changes[i].pitch += 0.5 * random.NormFloat64()
	}
	s := seeder{catalog: c, scope: newScope(c, Options{})}
	for _, w := range windowsOf(changes, sketch.Notes, 1, sketch.Limits{Interval: 10, Time: 8, Position: 6}, slack{1.3, 0.2}) {
		want, quota := scanForSeeds(c, &w), 1+random.IntN(150)
		var got []uint8
		for _, hit := range s.find(&w, quota) {
			require.Contains(t, want, hit.slot)
			require.Equal(t, want[hit.slot], hit.distance)
			got = append(got, hit.distance)
		}
		slices.Sort(got)
		nearest := slices.Sorted(maps.Values(want))
		require.Equal(t, nearest[:min(quota, len(nearest))], got)
	}
}

// cheapestCut tries every way to give the frames from start on to the notes from one on.
func cheapestCut(f *fineAligner, note, start int, known map[[2]int]float32) float32 {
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

func TestFineAlignmentIsTheCheapestCut(t *testing.T) {
	for seed := range 30 {
		tune := testtunes.Random(seed, 30)
		c := catalogOfTunes(t, tune, testtunes.Random(seed+100, 30))
		sung := testtunes.Singer{Error: 0.4}.Track(testtunes.Retimed(tune[8:18], 0, 1.1))
		f := newFineAligner(c.Slots(), newHum(sung))
		for _, slot := range []int{8, 1, 24, c.FirstSlot(1) + 8} {
			p := placement{slot: uint32(slot), pace: 1, scale: 1}
			a := f.align(&p)
			_, first := p.layOut(nil, &f.notes, -reach*frameStep, 0)
			want, known := impossible, map[[2]int]float32{}
			for note := range f.runs {
				want = min(want, midPhrase*(1-phraseStart(&f.notes, first+note))+cheapestCut(f, note, 0, known))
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

func TestChainIsTheBestOfEverySubset(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, rules := range []chainRules{lineRules, textureRules} {
		for range 200 {
			var c chainer
			for i := 0; len(c.pairs) < 9; i += random.IntN(3) {
				note := max(i+random.IntN(4)-1, 0)
				c.add(i, struck{time: 0.3*float32(i) + 0.1*float32(i%2)}, note, uint32(300*note), 0, 0.2+random.Float32())
			}
			pairs, want := slices.Clone(c.pairs), float32(0)
			for subset := 1; subset < 1<<len(pairs); subset++ {
				var last *pair
				total := float32(0)
				for k := range pairs {
					if subset>>k&1 == 0 {
						continue
					}
					if last != nil && (!rules.allows(last, &pairs[k]) || pairs[k].query-last.query > rules.lookBack) {
						total = float32(math.Inf(-1))
					} else if last != nil {
						total -= rules.cost(last, &pairs[k], 1)
					}
					total, last = total+pairs[k].total, &pairs[k]
				}
				want = max(want, total)
			}
			c.link(rules, 1)
			require.InDelta(t, want, c.path[len(c.path)-1].total, 1e-4)
		}
	}
}

func TestCheapestFirstSorts(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for length := range 40 {
		var costs, got []float32
		for range length {
			costs = append(costs, float32(random.IntN(20))/4)
		}
		for cost := range cheapestFirst(costs, func(cost *float32) float32 { return *cost }) {
			got = append(got, *cost)
		}
		require.Equal(t, slices.Sorted(slices.Values(costs)), got)
	}
}

func TestOctaveSlipsAreMendedAndLeapsAreNot(t *testing.T) {
	pitches := []float32{60, 60, 72, 72, 60, 0, 62, 50, 0, 62, 62, 86, 86, 86, 86, 86, 60, 72, 72, 72, 72, 72, 60, 60, 60, 60, 60, 60, 60, 60}
	mendOctaves(pitches)
	assert.Equal(t, []float32{60, 60, 60, 60, 60, 0, 62, 62, 0, 62, 62, 62, 62, 62, 62, 62, 60, 72, 72, 72, 72, 72, 60, 60, 60, 60, 60, 60, 60, 60}, pitches)
}

func TestManyVersionsOfATuneAreAllStrong(t *testing.T) {
	tune := testtunes.Random(1000, 40)
	var tunes [][]midi.Note
	for seed := range 200 {
		if seed < 12 {
			tunes = append(tunes, testtunes.Transposed(tune, seed))
		}
		tunes = append(tunes, testtunes.Random(seed, 40))
	}
	track := testtunes.Singer{Error: 0.3}.Track(tune[:22])
	matches, err := Sung(t.Context(), catalogOfTunes(t, tunes...), track, Melody{}, Options{Top: 13})
	require.NoError(t, err)
	assert.Equal(t, 12, slices.IndexFunc(matches, func(m Match) bool { return m.Confidence != Strong }))
}
