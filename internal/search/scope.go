package search

import "melodyfind/internal/store/catalog"

// Scope is the part of a catalog that a search may report.
type Scope struct {
	slots []uint64 // a bit for each slot; nil for all
}

// startReach is how far into a line, in notes, a seed may lie when only starts are wanted.
const startReach = 48

func NewScope(c *catalog.Catalog, options Options) *Scope {
	s := &Scope{}
	if options.Accept == nil && !options.AtStart {
		return s
	}
	s.slots = make([]uint64, c.Slots().Len()/64+1)
	accepted := make([]bool, c.Files())
	for file := range accepted {
		if options.Accept == nil || options.Accept(file) {
			accepted[c.Original(file)] = true
		}
	}
	for line := range c.Lines() {
		if !accepted[c.FileOf(line)] {
			continue
		}
		first, count := c.FirstSlot(line), c.Line(line).Len()
		if options.AtStart {
			count = min(count, startReach)
		}
		for slot := first; slot < first+count; slot++ {
			s.slots[slot/64] |= 1 << (slot % 64)
		}
	}
	return s
}

func (s *Scope) HasSlot(slot uint32) bool {
	return s.slots == nil || s.slots[slot/64]>>(slot%64)&1 == 1
}
