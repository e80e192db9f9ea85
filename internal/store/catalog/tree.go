package catalog

import (
	"math/bits"
	"runtime/debug"

	"melodyfind/index"
	"melodyfind/internal/store/sections"
	"melodyfind/internal/store/sketch"
)

const (
	// Depth is the most changes of pitch that the tree tells apart. A longer shape is checked against the notes.
	Depth = 12
	// Tiers is the number of kinds of seed. The first opens a line or is likely to be the tune, and the second is not.
	// Each has an array of its own in leaf order, so that a search can leave the second unread.
	Tiers = 2
	// fewSeeds is the most seeds below a point whose branches are not stored. A search of the seeds themselves does as well.
	fewSeeds = 128

	// bytesForEachChange is the most memory that building takes for each value in the tree's text.
	bytesForEachChange = 56
)

// label is the last character of a shape's code: twice the number of lower notes before it, plus one if any is equal.
type label uint8

// ended is the label for a line that has no more changes. It sorts last.
const ended label = 1<<labelBits - 1

func labelOf(shape []uint8) (l label) {
	last := len(shape) - 1
	for _, earlier := range shape[:last] {
		l = (l + 2*label(bit(earlier < shape[last]))) | label(bit(earlier == shape[last]))
	}
	return l
}

// plantTree builds the suffix tree of some records' changes, and keeps its leaves that are seeds and the nodes above many of those.
func (m *music) plantTree(records []*Prepared) error {
	var sequences [][]uint8
	size := 0
	for _, p := range records {
		text := p.seeded.text
		for _, length := range p.seeded.lengths {
			sequences, text, size = append(sequences, text[:length]), text[length:], size+int(length)
		}
	}
	releaseGarbage(size)
	tree, err := index.Build(sequences)
	if err != nil {
		return err
	}
	releaseGarbage(size)
	m.addNodes(tree, m.addSeeds(tree, records))
	releaseGarbage(size)
	return nil
}

// releaseGarbage runs between the phases of a large build. Each asks for big arrays at once, sooner
// than the collector would free those of the last, and the peak would hold both.
func releaseGarbage(changes int) {
	const largeBuild = 500_000
	if changes >= largeBuild {
		debug.FreeOSMemory()
	}
}

// leafRanks counts the seeds of one tier among the leaves.
type leafRanks struct {
	marks  []uint64 // a bit for each leaf
	before []uint32 // the number of the first seed in each word of marks
}

func (r *leafRanks) at(leaf int) uint32 {
	return r.before[leaf/64] + uint32(bits.OnesCount64(r.marks[leaf/64]&(1<<(leaf%64)-1)))
}

// addSeeds writes the seeds in leaf order, tier by tier.
func (m *music) addSeeds(tree *index.Tree[uint8], records []*Prepared) (ranks [Tiers]leafRanks) {
	// Here a seed's at is its tier plus one, and 0 where the text has no seed.
	byPosition, start := make([]seed, len(tree.Arrays().Text)), 0
	var next [Tiers + 1]uint32 // seed of each tier; and then, after the last, their number
	for _, p := range records {
		for _, s := range p.seeded.seeds {
			byPosition[start+int(s.at&^(1<<31))] = seed{s.sketch, s.slot + uint32(p.runs[0].firstSlot()), s.at>>31 + 1}
			next[s.at>>31+1]++
		}
		start += len(p.seeded.text) + len(p.seeded.lengths)
		p.seeded = seededLines{}
	}
	releaseGarbage(start)
	next[Tiers] += next[1]
	sketches, slots := make([]sketch.Block, (next[Tiers]+sketch.BlockSeeds-1)/sketch.BlockSeeds), make([]uint32, next[Tiers])
	leaves := tree.Arrays().Leaves
	for word := range len(leaves)/64 + 1 {
		// Fetched in a loop of their own, the cache misses of a word's leaves overlap.
		var fetched [64]seed
		for i, position := range leaves[word*64 : min(word*64+64, len(leaves))] {
			fetched[i] = byPosition[position]
		}
		for tier := range ranks {
			ranks[tier].marks, ranks[tier].before = append(ranks[tier].marks, 0), append(ranks[tier].before, next[tier])
		}
		for i, s := range fetched {
			if s.at > 0 {
				tier := s.at - 1
				sketches[next[tier]/sketch.BlockSeeds].Set(int(next[tier]%sketch.BlockSeeds), s.sketch)
				slots[next[tier]] = s.slot
				ranks[tier].marks[word] |= 1 << i
				next[tier]++
			}
		}
	}
	m.sketches, m.slots = sections.TableOf(sketches), sections.TableOf(slots)
	return ranks
}

func (m *music) addNodes(tree *index.Tree[uint8], ranks [Tiers]leafRanks) {
	var nodes []nodeRow
	var crowded []index.Locus // for each node; zero unless its branches are to be stored
	addNode := func(at index.Locus, l label, firstLeaf, endLeaf int) {
		node, seeds := nodeRow{Link: uint32(l)}, uint32(0)
		for tier := range ranks {
			node.Seeds[tier] = ranks[tier].at(firstLeaf)
			seeds += ranks[tier].at(endLeaf) - node.Seeds[tier]
		}
		if seeds <= fewSeeds || at.Length() == Depth {
			at = index.Locus{}
		}
		if seeds > 0 || len(nodes) == 0 {
			nodes, crowded = append(nodes, node), append(crowded, at)
		}
	}
	addNode(tree.Root(), 0, 0, tree.Root().Count())
	for node := 0; node < len(nodes); node++ {
		nodes[node].Link |= uint32(len(nodes)) << labelBits
		first, end := crowded[node].Leaves()
		for branch := range tree.Branches(crowded[node]) {
			from, to := branch.Leaves()
			addNode(branch, labelOf(tree.Example(branch)), from, to)
			first = to
		}
		addNode(index.Locus{}, ended, first, end)
	}
	m.nodes = sections.TableOf(append(nodes, nodeRow{Link: uint32(len(nodes)) << labelBits}))
}
