package rank

import (
	"math"

	"melodyfind/index"
	"melodyfind/internal/catalog"
	"melodyfind/internal/sketch"
)

// change is a note of a query that differs in pitch from the one before it.
type change struct {
	onset float64 // seconds
	pitch float64
}

// minWindow is the fewest changes of pitch that can be looked up.
const minWindow = 4

// window is a few consecutive changes of a query, to be looked up in the tree.
type window struct {
	changes []change
	probe   *sketch.Probe
	slack   slack
}

// slack says how far the order of two notes in a tune may differ from their order in a query, in semitones.
type slack struct {
	equal    float64 // notes this near may be the same note
	reversed float64 // a note may be the lower of two when it is less than this much higher
}

// windowsOf returns the window of up to length notes that starts at each change. Intervals are divided by stretch.
func windowsOf(changes []change, length int, stretch float64, limits sketch.Limits, s slack) []window {
	var steps []sketch.Step
	for i := 1; i < len(changes); i++ {
		steps = append(steps, sketch.Step{
			Interval: sketch.IntervalCode((changes[i].pitch - changes[i-1].pitch) / stretch),
			Time:     sketch.TimeCode(changes[i].onset - changes[i-1].onset),
		})
	}
	var windows []window
	for i := 0; i+minWindow <= len(changes); i++ {
		end := min(i+length, len(changes))
		windows = append(windows, window{changes: changes[i:end], probe: sketch.NewProbe(steps[i:end-1], i, limits), slack: s})
	}
	return windows
}

// allows reports whether the last note of a shape stands among the others as the window's may.
func (w *window) allows(shape []uint8) bool {
	last := len(shape) - 1
	for i, earlier := range shape[:last] {
		above := w.changes[last].pitch - w.changes[i].pitch
		switch {
		case shape[last] > earlier && above <= -w.slack.reversed,
			shape[last] < earlier && above >= w.slack.reversed,
			shape[last] == earlier && (i == last-1 || math.Abs(above) > w.slack.equal):
			return false
		}
	}
	return true
}

// seeder finds the places whose shape a window allows, and keeps those with the nearest sketches.
type seeder struct {
	catalog *catalog.Catalog
	scope   *scope

	quota  int
	hits   []seedHit
	counts [maxDistance]int // of the hits at each distance
	kept   int              // hits below bound
	bound  int
}

type seedHit struct {
	slot     uint32
	distance uint8
}

const maxDistance = 255

// crowd is the most occurrences that are compared by sketch if the window has more notes to walk on with.
// Each further note narrows the search, but a wrong one loses the right place.
const crowd = 20_000

// find returns the quota best places for a window, in no order. They are valid until the next call.
func (s *seeder) find(w *window, quota int) []seedHit {
	s.hits, s.quota, s.kept, s.bound = s.hits[:0], quota, 0, maxDistance
	clear(s.counts[:])
	s.walk(w, s.catalog.Tree.Root())
	best, room := s.hits[:0], s.quota-s.kept
	for _, hit := range s.hits {
		if distance := int(hit.distance); distance < s.bound {
			best = append(best, hit)
		} else if distance == s.bound && room > 0 {
			best, room = append(best, hit), room-1
		}
	}
	return best
}

func (s *seeder) walk(w *window, at index.Locus) {
	if at.Length() == len(w.changes) || at.Length() >= minWindow && at.Count() <= crowd {
		s.compare(w, s.catalog.Seeds(at))
		return
	}
	for branch := range s.catalog.Tree.Branches(at) {
		if w.allows(s.catalog.Tree.Example(branch)) {
			s.walk(w, branch)
		}
	}
}

// compare keeps the seeds that are among the best so far, and tightens the bound as they come in.
func (s *seeder) compare(w *window, seeds []sketch.Seed) {
	for {
		next, distance := w.probe.Next(seeds, s.bound)
		if next == len(seeds) {
			return
		}
		seed := &seeds[next]
		seeds = seeds[next+1:]
		if !s.scope.hasSlot(seed.Slot) {
			continue
		}
		s.hits = append(s.hits, seedHit{seed.Slot, uint8(distance)})
		s.counts[distance]++
		for s.kept++; s.kept > s.quota; s.kept -= s.counts[s.bound] {
			s.bound--
		}
	}
}
