package search

import (
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/tree"
)

// Scope is the part of a catalog that a search may report.
type Scope struct {
	blocks []uint64 // a bit for each block of slots; nil for all
}

// NewScope returns the lines of the files that the options accept. If only starts are wanted, it is the first block of each.
func NewScope(c *catalog.Catalog, options Options) *Scope {
	s := &Scope{}
	if options.Accept == nil && !options.AtStart {
		return s
	}
	s.blocks = make([]uint64, c.Slots()/catalog.BlockNotes/64+1)
	for file := range c.Files() {
		if options.Accept != nil && !options.Accept(file) {
			continue
		}
		for first, notes := range c.LineSlots(c.Original(file)) {
			if options.AtStart {
				notes = 1
			}
			for block := first / catalog.BlockNotes; block*catalog.BlockNotes < first+notes; block++ {
				s.blocks[block/64] |= 1 << (block % 64)
			}
		}
	}
	return s
}

func (s *Scope) isWhole() bool { return s.blocks == nil }

// Seeder returns a seeder that finds only the places in the scope.
func (s *Scope) Seeder(c *catalog.Catalog) *tree.Seeder {
	seeder := c.Tree().NewSeeder()
	if !s.isWhole() {
		seeder.Within = s.HasSlot
	}
	return seeder
}

func (s *Scope) HasSlot(slot int) bool {
	block := uint(slot) / catalog.BlockNotes
	return s.isWhole() || s.blocks[block/64]>>(block%64)&1 == 1
}
