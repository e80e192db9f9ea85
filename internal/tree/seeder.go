package tree

import (
	"iter"
	"math/bits"
	"slices"

	"melodyfind/internal/support/num"
	"melodyfind/internal/tree/sketch"
)

// MinWindow is the fewest changes of pitch that can be looked up. A Seeder walks that far whatever the crowd.
const MinWindow = 4

// Window is a few changes of a query: its way down the tree, and what the seeds there are compared with.
type Window struct {
	Guide Guide
	Probe *sketch.Probe
}

type Seed struct {
	Slot     int
	Distance uint8
}

// Seeder finds the places whose shape a window allows, and keeps those with the nearest sketches. A place that repeats
// an earlier one of its score is not among them: see WithEchoes. It serves one goroutine, and one window at a time.
type Seeder struct {
	// Within reports whether a slot may be found. If it is nil all may.
	Within func(slot int) bool
	// Crowd is the most seeds that are compared by sketch if the window has more notes to walk on with.
	// Each further note narrows the search, but a wrong one loses the right place.
	Crowd int
	// Farthest is the distance that rules a seed out.
	Farthest uint8
	// MelodyFirst leaves the seeds of accompaniment unread where comparing them would take long beside testing the quota.
	MelodyFirst bool

	walker
	hits  []hit
	seeds []Seed
}

// hit is a seed whose slot has not been read, as most are soon outdone.
type hit struct {
	tree     *Tree
	seed     uint32
	distance uint8
}

// NewSeeder returns a seeder for the short windows of a hum or a few bars.
func (f *Forest) NewSeeder() *Seeder {
	return &Seeder{Crowd: 100_000, Farthest: sketch.MaxDistance, walker: f.newWalker()}
}

// Find yields the slots of Nearest, to a caller that reads the notes at each.
func (s *Seeder) Find(w Window, quota int) iter.Seq[int] {
	return func(yield func(slot int) bool) {
		const warmed = 32 // places, whose notes stay in the nearest cache until they are used
		slots := make([]int, warmed)
		for seeds := range slices.Chunk(s.Nearest(w, quota), warmed) {
			for i, seed := range seeds {
				slots[i] = seed.Slot
			}
			s.notes.Warm(slots[:len(seeds)])
			for _, seed := range seeds {
				if !yield(seed.Slot) {
					return
				}
			}
		}
	}
}

// Nearest returns the quota best places for a window, in no order. Of those that tie for the last place, the first in
// leaf order fill the quota. The result is valid until the next call.
func (s *Seeder) Nearest(w Window, quota int) []Seed {
	s.gather(w.Guide, MinWindow, s.Crowd)
	// Testing a place takes about as long as comparing two thousand seeds.
	const seedsForEachPlace, quicklyCompared = 400, 20_000
	if s.MelodyFirst && s.Within == nil && s.count(1) > max(seedsForEachPlace*quota, quicklyCompared) {
		s.found[1] = s.found[1][:0]
	}
	// The bound tightens as seeds come in, so that no more than the quota are below it.
	var counts [sketch.MaxDistance]int // of the hits at each distance
	kept, bound := 0, s.Farthest
	s.hits, s.seeds = s.hits[:0], s.seeds[:0]
	s.eachNear(w.Probe, bound, func(h hit) uint8 {
		if s.Within == nil || s.Within(h.tree.slotOf(h.seed)) {
			s.hits = append(s.hits, h)
			counts[h.distance]++
			for kept++; kept > quota; kept -= counts[bound] {
				bound--
			}
		}
		return bound
	})
	for _, h := range s.hits {
		if h.distance == bound {
			kept++
		}
		if h.distance < bound || h.distance == bound && kept <= quota {
			s.seeds = append(s.seeds, Seed{h.tree.slotOf(h.seed), h.distance})
		}
	}
	return slices.DeleteFunc(s.seeds, func(seed Seed) bool { return !s.notes.IsLive(seed.Slot) })
}

// Seeds yields the slots of the seeds whose shape a guide allows and that fit a sieve, and of a few others.
// WithEchoes gives the rest of their occurrences.
func (f *Forest) Seeds(guide Guide, sieve sketch.Sieve) iter.Seq[int] {
	return func(yield func(int) bool) {
		w := f.newWalker()
		w.gather(guide, 0, 0)
		w.eachNear(sieve.Probe(), 1, func(h hit) uint8 {
			slot := h.tree.slotOf(h.seed)
			return num.Bit(!w.notes.IsLive(slot) || yield(slot))
		})
	}
}

// eachNear visits the gathered seeds whose distance from a probe is below a bound. Each visit returns the bound from then on.
func (w *walker) eachNear(probe *sketch.Probe, below uint8, visit func(hit) uint8) {
	for _, tier := range w.found {
		for _, c := range tier {
			below = c.near(probe, below, visit)
		}
	}
}

func (c cluster) near(probe *sketch.Probe, below uint8, visit func(hit) uint8) uint8 {
	const stride = 128 // blocks, which are still in the cache once they are checked
	var distances [sketch.BlockSeeds]uint8
	end := (int(c.end) + sketch.BlockSeeds - 1) / sketch.BlockSeeds
	for at := int(c.first) / sketch.BlockSeeds; at < end && below > 0; {
		for blocks := c.tree.sketches.Slice(at, min(at+stride, end)); len(blocks) > 0; {
			block, near := probe.Next(blocks, below, &distances)
			for ; near != 0; near &= near - 1 {
				column := bits.TrailingZeros32(near)
				if seed := uint32((at+block)*sketch.BlockSeeds + column); seed >= c.first && seed < c.end && distances[column] < below {
					below = visit(hit{c.tree, seed, distances[column]})
				}
			}
			passed := min(block+1, len(blocks))
			at, blocks = at+passed, blocks[passed:]
		}
	}
	return below
}
