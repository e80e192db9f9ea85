package search

import (
	"math"

	"melodyfind/index"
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
	probe   *sketch.Probe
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
		windows = append(windows, Window{Changes: changes[i:end], probe: sketch.NewProbe(steps[i:end-1], i, limits), slack: s})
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

// Seeder finds the places whose shape a window allows, and keeps those with the nearest sketches.
type Seeder struct {
	catalog *catalog.Catalog
	Scope   *Scope

	quota  int
	hits   []Seed
	counts [maxDistance]int // of the hits at each distance
	kept   int              // hits below bound
	bound  int
}

// NewSeeder returns a seeder for one search.
func NewSeeder(c *catalog.Catalog, within *Scope) *Seeder { return &Seeder{catalog: c, Scope: within} }

// Seed is a place where a window may start.
type Seed struct {
	Slot     uint32
	distance uint8
}

const maxDistance = 255

// crowd is the most occurrences that are compared by sketch if the window has more notes to walk on with.
// Each further note narrows the search, but a wrong one loses the right place.
const crowd = 20_000

// Find returns the quota best places for a window, in no order. They are valid until the next call.
func (s *Seeder) Find(w *Window, quota int) []Seed {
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

func (s *Seeder) walk(w *Window, at index.Locus) {
	if at.Length() == len(w.Changes) || at.Length() >= MinWindow && at.Count() <= crowd {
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
func (s *Seeder) compare(w *Window, seeds []sketch.Seed) {
	for {
		next, distance := w.probe.Next(seeds, s.bound)
		if next == len(seeds) {
			return
		}
		seed := &seeds[next]
		seeds = seeds[next+1:]
		if !s.Scope.HasSlot(seed.Slot) {
			continue
		}
		s.hits = append(s.hits, Seed{seed.Slot, uint8(distance)})
		s.counts[distance]++
		for s.kept++; s.kept > s.quota; s.kept -= s.counts[s.bound] {
			s.bound--
		}
	}
}
