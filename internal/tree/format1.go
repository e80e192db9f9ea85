package tree

import (
	"sync"

	"melodyfind/internal/store/sections"
	"melodyfind/internal/tree/sketch"
)

// Format1Seed is a leaf in an index file of format 1.
type Format1Seed struct {
	Sketch sketch.Format1
	Place  uint32
}

// format1 has no tiers or echoes. Its nodes are not read: the seeds are in leaf order, so searching them finds the branches.
type format1 struct {
	seeds  sections.Table[Format1Seed]
	nodes  int
	slotOf func(place uint32) int
	known  sync.Map // from a crowded locus to its []locus
}

// OfFormat1 reads the seeds of such a file in place.
func OfFormat1(seeds sections.Table[Format1Seed], nodes int, slotOf func(place uint32) int) Tree {
	return Tree{flat: &format1{seeds: seeds, nodes: nodes, slotOf: slotOf}}
}

func (c cluster) nearInFormat1(probe *sketch.Probe, below uint8, visit func(hit) uint8) uint8 {
	costs, rows := probe.ForFormat1(), c.tree.flat.seeds.Slice(int(c.first), int(c.end))
	for i := 0; i < len(rows) && below > 0; i++ {
		if distance := costs.Distance(&rows[i].Sketch); distance < int(below) {
			below = visit(hit{c.tree, c.first + uint32(i), uint8(distance)})
		}
	}
	return below
}
