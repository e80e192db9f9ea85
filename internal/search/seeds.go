package search

import (
	"iter"
	"math"
	"slices"

	"melodyfind/internal/store/catalog"
	"melodyfind/internal/store/sketch"
)

// Change is a note of a query that differs in pitch from the one before it.
type Change struct {
	Onset float64 // seconds
	Pitch float64
}

// MinWindow is the fewest changes of pitch that can be looked up.
const MinWindow = 4

// Window is a few consecutive changes of a query, to be looked up in the tree.
type Window struct {
	Changes []Change
	Probe   *sketch.Probe
	slack   Slack
}

// Slack says how far the order of two notes in a tune may differ from their order in a query, in semitones.
type Slack struct {
	Equal    float64 // notes this near may be the same note
	Reversed float64 // a note may be the lower of two when it is less than this much higher
}

// WindowsOf returns the window of up to length notes that starts at each change. Intervals are divided by stretch.
func WindowsOf(changes []Change, length int, stretch float64, limits sketch.Limits, s Slack) []Window {
	var steps []sketch.Step
	for i := 1; i < len(changes); i++ {
		steps = append(steps, sketch.Step{
			Interval: sketch.IntervalCode((changes[i].Pitch - changes[i-1].Pitch) / stretch),
			Time:     sketch.TimeCode(changes[i].Onset - changes[i-1].Onset),
		})
	}
	var windows []Window
	for i := 0; i+MinWindow <= len(changes); i++ {
		end := min(i+length, len(changes))
		windows = append(windows, Window{Changes: changes[i:end], Probe: sketch.NewProbe(steps[i:end-1], i, limits), slack: s})
	}
	return windows
}

// allows reports whether the last note of a shape stands among the others as the window's may.
func (w *Window) allows(shape []uint8) bool {
	last := len(shape) - 1
	for i, earlier := range shape[:last] {
		above := w.Changes[last].Pitch - w.Changes[i].Pitch
		switch {
		case shape[last] > earlier && above <= -w.slack.Reversed,
			shape[last] < earlier && above >= w.slack.Reversed,
			shape[last] == earlier && (i == last-1 || math.Abs(above) > w.slack.Equal):
			return false
		}
	}
	return true
}

// Guide returns the guide to every shape that the window allows.
func (w *Window) Guide() catalog.Guide {
	return catalog.Guide{Length: len(w.Changes), Allows: w.allows}
}

// Seeder finds the places whose shape a window allows, and keeps those with the nearest sketches.
type Seeder struct {
	catalog *catalog.Catalog
	Scope   *Scope
	// TuneFirst leaves the seeds of accompaniment unread where comparing them would take long beside testing the quota.
	TuneFirst bool

	clusters catalog.Clusters
	reader   *catalog.Reader
	hits     []seedHit
	slots    []int
}

// NewSeeder returns a seeder for one search.
func NewSeeder(c *catalog.Catalog, within *Scope) *Seeder {
	return &Seeder{catalog: c, Scope: within, reader: c.NewReader()}
}

type seedHit struct {
	cluster  *catalog.Cluster
	seed     uint32
	distance uint8
}

// crowd is the most occurrences that are compared by sketch if the window has more notes to walk on with.
// Each further note narrows the search, but a wrong one loses the right place.
var crowd = catalog.Crowd{From: MinWindow, Seeds: 100_000}

// Find yields the slots of the quota best places for a window, in no order. A place that repeats an earlier one
// of its file is not among them: see EchoBest. The seeder cannot be used for anything else meanwhile.
func (s *Seeder) Find(w *Window, quota int) iter.Seq[int] {
	return s.FindAlong(w.Guide(), w.Probe, quota)
}

// FindAlong is Find for any way down the tree and any probe.
func (s *Seeder) FindAlong(guide catalog.Guide, probe *sketch.Probe, quota int) iter.Seq[int] {
	return func(yield func(slot int) bool) {
		s.catalog.Gather(&s.clusters, guide, crowd)
		s.slots = s.slots[:0]
		for _, hit := range s.nearest(probe, quota) {
			if slot, live := hit.cluster.Slot(int(hit.seed)); live {
				s.slots = append(s.slots, slot)
			}
		}
		const warmed = 32 // places, whose notes stay in the nearest cache until they are used
		for slots := range slices.Chunk(s.slots, warmed) {
			s.reader.Warm(slots)
			for _, slot := range slots {
				if !yield(slot) {
					return
				}
			}
		}
	}
}

func (s *Seeder) tiersWorthReading(quota int) [][]catalog.Cluster {
	// Testing a place takes about as long as comparing two thousand seeds.
	const seedsForEachPlace, fewSeeds = 400, 20_000
	accompaniment := 0
	for _, cluster := range s.clusters[1] {
		accompaniment += cluster.Len()
	}
	if s.TuneFirst && s.Scope.isWhole() && accompaniment > max(seedsForEachPlace*quota, fewSeeds) {
		return s.clusters[:1]
	}
	return s.clusters[:]
}

// nearest keeps the seeds that are among the best so far, and tightens the bound as they come in.
func (s *Seeder) nearest(probe *sketch.Probe, quota int) []seedHit {
	var counts [sketch.MaxDistance]int // of the hits at each distance
	var cluster *catalog.Cluster
	hits, kept, bound := s.hits[:0], 0, uint8(sketch.MaxDistance)
	visit := func(seed int, distance uint8) uint8 {
		if !s.Scope.isWhole() {
			if slot, _ := cluster.Slot(seed); !s.Scope.HasSlot(slot) {
				return bound
			}
		}
		hits = append(hits, seedHit{cluster, uint32(seed), distance})
		counts[distance]++
		for kept++; kept > quota; kept -= counts[bound] {
			bound--
		}
		return bound
	}
	for _, tier := range s.tiersWorthReading(quota) {
		for i := range tier {
			cluster = &tier[i]
			cluster.Near(probe, bound, visit)
		}
	}
	s.hits = hits
	room := quota - kept
	return slices.DeleteFunc(hits, func(hit seedHit) bool {
		if hit.distance == bound {
			room--
		}
		return hit.distance > bound || hit.distance == bound && room < 0
	})
}

// EchoBest tries the best guesses of the best few files again wherever their files repeat the passages, as those places have
// no seeds of their own. The guesses come best first, and their slots are those of seeds.
func EchoBest[T any](c *catalog.Catalog, guesses iter.Seq[*T], files int, slotOf func(*T) int, try func(guess T, slot int)) {
	const mostGuesses, mostEchoes = 400, 32
	seen, tried := map[int]bool{}, 0
	for g := range guesses {
		slot, echoes := slotOf(g), 0
		if seen[c.FileAt(slot)] = true; len(seen) > files || tried == mostGuesses {
			return
		}
		tried++
		for echo := range c.WithEchoes([]int{slot}) {
			if echoes++; echoes > mostEchoes {
				break
			} else if echo != slot {
				try(*g, echo)
			}
		}
	}
}
