package catalog

import (
	"iter"
	"math/bits"
	"slices"
	"sort"

	"melodyfind/internal/store/sketch"
)

// Guide leads a walk down the tree, along as many branches as it likes.
type Guide struct {
	Length int // changes of pitch to walk; no more than Depth are
	// Allows reports whether to follow a branch, whose parent it has allowed. The values of the shape have only their order.
	Allows func(shape []uint8) bool
}

// ShapeOf returns the guide to the one shape of some changes of pitch.
func ShapeOf(changes []uint8) Guide {
	var labels [Depth]label
	for i := range min(len(changes), Depth) {
		labels[i] = labelOf(changes[:i+1])
	}
	return Guide{len(changes), func(shape []uint8) bool { return labelOf(shape) == labels[len(shape)-1] }}
}

// locus is a shape in the tree of one segment.
type locus struct {
	node  int // or notStored
	seeds [Tiers]span
	label label
}

const notStored = -1

func (l *locus) count() int { return int(l.seeds[0].Count) + int(l.seeds[1].Count) }

func (s *segment) root() locus {
	if s.flat != nil {
		return locus{node: notStored, seeds: [Tiers]span{{Count: uint32(s.flat.seeds.Len())}}}
	}
	split := s.nodes.At(0).Seeds[1]
	return locus{seeds: [Tiers]span{{0, split}, {split, uint32(s.slots.Len()) - split}}}
}

// walker walks the trees of a catalog, one after the other.
type walker struct {
	Guide
	catalog *Catalog
	stop    func(s *segment, at *locus, depth int) bool // early
	visit   func(s *segment, at *locus)

	shapes  [Depth + 1][Depth]uint8 // for each depth; a value is the number of lower ones
	pending []locus
	reader  *Reader
}

func (w *walker) run() {
	for _, s := range w.catalog.loaded {
		w.walk(s, s.root(), 0)
	}
}

func (w *walker) walk(s *segment, at locus, depth int) {
	if depth >= min(w.Length, Depth) || w.stop(s, &at, depth) {
		w.visit(s, &at)
		return
	}
	first := len(w.pending)
	w.pushBranches(s, at, depth)
	for i, end := first, len(w.pending); i < end; i++ {
		if branch := w.pending[i]; branch.label != ended && w.Allows(w.extend(depth, branch.label)) {
			w.walk(s, branch, depth+1)
		}
	}
	w.pending = w.pending[:first]
}

// extend returns the shape at a depth followed by one more value.
func (w *walker) extend(depth int, l label) []uint8 {
	shape, lower, equal := w.shapes[depth+1][:depth+1], uint8(l/2), uint8(l%2)
	for i, value := range w.shapes[depth][:depth] {
		shape[i] = value + bit(value >= lower+equal)
	}
	shape[depth] = lower
	return shape
}

func (w *walker) pushBranches(s *segment, at locus, depth int) {
	if at.node != notStored {
		rows := s.nodes.Slice(at.node, at.node+2)
		children := s.nodes.Slice(rows[0].firstChild(), rows[1].firstChild())
		for i, child := range children {
			branch := locus{node: rows[0].firstChild() + i, label: child.label()}
			for tier, first := range child.Seeds {
				end := at.seeds[tier].end()
				if i+1 < len(children) {
					end = children[i+1].Seeds[tier]
				}
				branch.seeds[tier] = span{first, end - first}
			}
			w.pending = append(w.pending, branch)
		}
		if len(children) > 0 {
			return
		}
	}
	if s.flat != nil && at.count() > fewSeeds {
		w.pending = append(w.pending, s.flat.branches(at, depth, func() []locus { return w.searchBranches(nil, s, at, depth) })...)
		return
	}
	w.pending = w.searchBranches(w.pending, s, at, depth)
}

// searchBranches finds the branches that are not stored, by binary search of the seeds and their notes.
func (w *walker) searchBranches(branches []locus, s *segment, at locus, depth int) []locus {
	if w.reader == nil {
		w.reader = w.catalog.NewReader()
	}
	labelAt := func(seed uint32) label {
		var room [Depth]uint8
		if changes := w.reader.Changes(room[:0], w.reader.MoveTo(s.slotOf(int(seed))), depth+1); len(changes) > depth {
			return labelOf(changes)
		}
		return ended
	}
	for rest := at; rest.count() > 0; {
		branch := locus{node: notStored, label: ended}
		for _, seeds := range rest.seeds {
			if seeds.Count > 0 {
				branch.label = min(branch.label, labelAt(seeds.First))
			}
		}
		for tier, seeds := range rest.seeds {
			count := uint32(sort.Search(int(seeds.Count), func(i int) bool { return labelAt(seeds.First+uint32(i)) > branch.label }))
			branch.seeds[tier], rest.seeds[tier] = span{seeds.First, count}, span{seeds.First + count, seeds.Count - count}
		}
		if branch.count() == 0 { // only the seeds of a damaged file of format 1 are out of order
			break
		}
		branches = append(branches, branch)
	}
	return branches
}

// Count returns how many seeds have a shape that a guide allows: its occurrences, less those that are echoes.
// Until the next compaction, the seeds of files that were removed count too.
func (c *Catalog) Count(guide Guide) (count int) {
	w := walker{Guide: guide, catalog: c}
	w.stop = func(*segment, *locus, int) bool { return false }
	w.visit = func(_ *segment, at *locus) { count += at.count() }
	w.run()
	return count
}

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
