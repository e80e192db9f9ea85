package tree

import (
	"math/bits"
	"runtime/debug"
	"slices"

	"melodyfind/index"
	"melodyfind/internal/store/sections"
	"melodyfind/internal/support/num"
	"melodyfind/internal/tree/sketch"
)

type Line struct {
	Slot    int // of its first note, from the score's first
	Pitches []uint8
	Onsets  []uint32 // milliseconds
	Tunes   []uint8  // nil if every note is wholly the melody
}

// Score is what the lines of one file give to a tree. The zero Score gives nothing.
type Score struct {
	FirstSlot int // in the tree
	Echoes    []Echo

	text    []uint8  // stretches of changes that hold every seed and the Depth-1 changes after it
	lengths []uint32 // of the stretches
	seeds   []seed
}

type seed struct {
	sketch sketch.Sketch
	slot   uint32 // from the score's first
	at     uint32 // in the text, counting a separator after each stretch; its top bit is the tier
}

const tierShift = 31

// Prepare does all the work on a score that needs no other. It may run on any goroutine.
func Prepare(lines []Line) (s Score) {
	changes := changesOf(lines)
	s.Echoes = findEchoes(changes)
	count := 0
	for at := range changes {
		count += int(num.Bit(int(changes[at].root) == at))
	}
	s.seeds, s.text = make([]seed, 0, count), make([]uint8, 0, len(changes))
	covered := 0 // changes before this are in the text, or not needed
	for at := range changes {
		c := &changes[at]
		if int(c.root) != at {
			continue
		}
		if at >= covered {
			s.lengths, covered = append(s.lengths, 0), at
		}
		for end := at + 1 + int(min(c.left, Depth-1)); covered < end; covered++ {
			s.text = append(s.text, changes[covered].pitch)
			s.lengths[len(s.lengths)-1]++
		}
		tier := num.Bit(c.position >= openingChanges && c.tune < leastTuneful)
		s.seeds = append(s.seeds, seed{sketchOf(changes[at:]), c.slot, uint32(len(s.text)-(covered-at)+len(s.lengths)-1) | uint32(tier)<<tierShift})
	}
	s.text = slices.Clone(s.text) // it is kept until the build, and most of its room is unused
	return s
}

// Memory returns the most bytes that the score adds to what Build takes.
func (s *Score) Memory() int {
	const bytesForEachChange = 56
	return bytesForEachChange * len(s.text)
}

// Build makes the paper's tree of some scores' changes, and keeps its leaves that are seeds and the nodes above many
// of those. It empties the scores as it goes.
func Build(scores []*Score) (t Tree, err error) {
	var sequences [][]uint8
	size := 0
	for _, s := range scores {
		text := s.text
		for _, length := range s.lengths {
			sequences, text, size = append(sequences, text[:length]), text[length:], size+int(length)
		}
	}
	releaseGarbage(size)
	whole, err := index.Build(sequences)
	if err != nil {
		return t, err
	}
	releaseGarbage(size)
	t.addNodes(whole, t.addSeeds(whole, scores))
	releaseGarbage(size)
	return t, nil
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
func (t *Tree) addSeeds(whole *index.Tree[uint8], scores []*Score) (ranks [tiers]leafRanks) {
	// Here a seed's at is its tier plus one, and 0 where the text has no seed.
	byPosition, start := make([]seed, len(whole.Arrays().Text)), 0
	var next [tiers + 1]uint32 // seed of each tier; and then, after the last, their number
	for _, score := range scores {
		for _, s := range score.seeds {
			byPosition[start+int(s.at&^(1<<tierShift))] = seed{s.sketch, s.slot + uint32(score.FirstSlot), s.at>>tierShift + 1}
			next[s.at>>tierShift+1]++
		}
		start += len(score.text) + len(score.lengths)
		*score = Score{}
	}
	releaseGarbage(start)
	next[tiers] += next[1]
	sketches, slots := make([]sketch.Block, (next[tiers]+sketch.BlockSeeds-1)/sketch.BlockSeeds), make([]uint32, next[tiers])
	leaves := whole.Arrays().Leaves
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
	t.sketches, t.slots = sections.TableOf(sketches), sections.TableOf(slots)
	return ranks
}

func (t *Tree) addNodes(whole *index.Tree[uint8], ranks [tiers]leafRanks) {
	var nodes []node
	var crowded []index.Locus // for each node; zero unless its branches are to be stored
	addNode := func(at index.Locus, l label, firstLeaf, endLeaf int) {
		row, seeds := node{Link: uint32(l)}, uint32(0)
		for tier := range ranks {
			row.Seeds[tier] = ranks[tier].at(firstLeaf)
			seeds += ranks[tier].at(endLeaf) - row.Seeds[tier]
		}
		if seeds <= fewSeeds || at.Length() == Depth {
			at = index.Locus{}
		}
		if seeds > 0 || len(nodes) == 0 {
			nodes, crowded = append(nodes, row), append(crowded, at)
		}
	}
	addNode(whole.Root(), 0, 0, whole.Root().Count())
	for i := 0; i < len(nodes); i++ {
		nodes[i].Link |= uint32(len(nodes)) << labelBits
		first, end := crowded[i].Leaves()
		for branch := range whole.Branches(crowded[i]) {
			from, to := branch.Leaves()
			addNode(branch, labelOf(whole.Example(branch)), from, to)
			first = to
		}
		addNode(index.Locus{}, ended, first, end)
	}
	t.nodes = sections.TableOf(append(nodes, node{Link: uint32(len(nodes)) << labelBits}))
}
