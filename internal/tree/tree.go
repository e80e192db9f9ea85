// Package tree is the order-preserving suffix tree as it is stored, which every search of a collection walks.
//
// It is cut from an index.Tree of the lines' changes of pitch (build.go). Its leaves are seeds: a slot, which is where
// a suffix starts, and a sketch. It leaves out what the notes can tell: the nodes below Depth or above few seeds, which
// a walk finds by binary search (walk.go), and the passages that a score repeats (echoes.go). An inexact search takes
// the seeds with the nearest sketches from below the points that it walks to (seeder.go).
package tree

import (
	"melodyfind/internal/store/sections"
	"melodyfind/internal/tree/sketch"
	"melodyfind/oracle"
)

const (
	// Depth is the most changes of pitch that the tree tells apart. A longer shape is checked against the notes.
	Depth = 12
	// tiers is the number of kinds of seed. The first opens a line or is likely to be the melody, and the second is not.
	// Each has an array of its own in leaf order, so that a search can leave the second unread.
	tiers = 2
	// fewSeeds is the most seeds below a point whose branches are not stored. A search of the seeds themselves does as well.
	fewSeeds = 128
)

// Notes reads the music that a forest stands on, for one goroutine.
type Notes interface {
	// ChangesAt appends the pitches of up to some changes, from a slot on.
	ChangesAt(into []uint8, slot, most int) []uint8
	// EchoesAround returns the slots of the score that holds one, and its echoes.
	EchoesAround(slot int) (first, count int, echoes []Echo)
	// IsLive is false if the score of a seed has been removed since its tree was built.
	IsLive(slot int) bool
	// Warm says that the notes at some slots are about to be read.
	Warm(slots []int)
}

// Forest is the trees of a collection that was built in parts, which answer as one. It is safe for concurrent use.
type Forest struct {
	Trees    []*Tree
	NewNotes func() Notes
}

// Tree holds the seeds of some scores. Its tables are part of the format of an index file.
type Tree struct {
	FirstSlot int // from which its slots count, in its forest

	nodes    sections.Table[node] // level by level, and one more, for the end of the last children
	sketches sections.Table[sketch.Block]
	slots    sections.Table[uint32] // of each seed's first note
}

// Bindings names the tables, for writing them and reading them back.
func (t *Tree) Bindings() []sections.Binding {
	return []sections.Binding{sections.Bind("nodes", &t.nodes), sections.Bind("sketches", &t.sketches), sections.Bind("slots", &t.slots)}
}

func (f *Forest) Nodes() (count int) {
	for _, t := range f.Trees {
		count += t.nodes.Len() - 1
	}
	return count
}

func (t *Tree) slotOf(seed uint32) int {
	return t.FirstSlot + int(*t.slots.At(int(seed)))
}

// node is a shape. Its seeds end where those of its next sibling start, or else with its parent's.
type node struct {
	Seeds [tiers]uint32 // the first of each tier
	Link  uint32        // its label, and above that its first child. Its children end where those of the next row start
}

func (n node) label() label { return label(n.Link % (1 << labelBits)) }

func (n node) firstChild() int { return int(n.Link >> labelBits) }

// label is the last character of a shape's code: twice the number of lower notes before it, plus one if any is equal.
type label uint8

const (
	labelBits = 5
	// ended is the label for a line that has no more changes. It sorts last.
	ended label = 1<<labelBits - 1
)

func labelOf(shape []uint8) label {
	char := oracle.Last(shape)
	return label(2*char.Less + min(char.Equal, 1))
}
