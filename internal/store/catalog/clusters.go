package catalog

import (
	"iter"
	"math/bits"
	"slices"

	"melodyfind/internal/store/sketch"
)

// Cluster is seeds that lie side by side below one point of the tree.
type Cluster struct {
	segment *segment
	seeds   span
}

// Clusters holds those of each tier.
type Clusters [Tiers][]Cluster

// Crowd lets a walk stop short, where comparing sketches is safer than going on.
type Crowd struct {
	From  int // changes that are walked in any case
	Seeds int // the most below a point at which to stop, over all the trees
}

// Gather lists the seeds below every point that a guide leads to, in place of what the clusters held.
// It stops short where few seeds are left, so some of them may not have an allowed shape.
func (c *Catalog) Gather(into *Clusters, guide Guide, crowd Crowd) {
	for tier := range into {
		into[tier] = into[tier][:0]
	}
	total := max(c.seedCount, 1)
	w := walker{Guide: guide, catalog: c}
	w.stop = func(s *segment, at *locus, depth int) bool {
		return depth >= crowd.From && at.count() <= max(fewSeeds, int(float64(crowd.Seeds)*float64(s.seedCount())/float64(total)))
	}
	w.visit = func(s *segment, at *locus) {
		for tier, seeds := range at.seeds {
			if last := len(into[tier]) - 1; last >= 0 && into[tier][last].segment == s && into[tier][last].seeds.end() == seeds.First {
				into[tier][last].seeds.Count += seeds.Count
			} else if seeds.Count > 0 {
				into[tier] = append(into[tier], Cluster{s, seeds})
			}
		}
	}
	w.run()
}

// Len returns the number of seeds.
func (c Cluster) Len() int { return int(c.seeds.Count) }

// Slot returns where one of the seeds starts. It is not live if its file has been removed since.
func (c Cluster) Slot(seed int) (slot int, live bool) {
	s := c.segment
	slot = s.slotOf(int(c.seeds.First) + seed)
	return slot, s.Retired == 0 || s.ownerOf(s.lineAt(slot-s.firstSlot)) != noFile
}

// Near visits the seeds whose distance from a probe is below a bound. Each visit returns the bound from then on.
func (c Cluster) Near(probe *sketch.Probe, below uint8, visit func(seed int, distance uint8) uint8) {
	if c.segment.flat != nil {
		c.segment.flat.near(c.seeds, probe, below, visit)
		return
	}
	const stride = 128 // blocks, which are still in the cache once they are checked
	var distances [sketch.BlockSeeds]uint8
	first := int(c.seeds.First)
	end := (int(c.seeds.end()) + sketch.BlockSeeds - 1) / sketch.BlockSeeds
	for at := first / sketch.BlockSeeds; at < end && below > 0; {
		for blocks := c.segment.sketches.Slice(at, min(at+stride, end)); len(blocks) > 0; {
			block, near := probe.Next(blocks, below, &distances)
			for ; near != 0; near &= near - 1 {
				column := bits.TrailingZeros32(near)
				if seed := (at+block)*sketch.BlockSeeds + column - first; uint(seed) < uint(c.Len()) && distances[column] < below {
					below = visit(seed, distances[column])
				}
			}
			passed := min(block+1, len(blocks))
			at, blocks = at+passed, blocks[passed:]
		}
	}
}

// Seeds yields the slots of the seeds whose shape a guide allows and that fit a sieve, and of a few others.
// WithEchoes gives the rest of their occurrences.
func (c *Catalog) Seeds(guide Guide, sieve sketch.Sieve) iter.Seq[int] {
	return func(yield func(int) bool) {
		var clusters Clusters
		c.Gather(&clusters, guide, Crowd{})
		probe, below := sieve.Probe(), uint8(1)
		for _, cluster := range slices.Concat(clusters[:]...) {
			cluster.Near(probe, below, func(seed int, _ uint8) uint8 {
				if slot, live := cluster.Slot(seed); live && !yield(slot) {
					below = 0
				}
				return below
			})
		}
	}
}
