package rank

import "melodyfind/internal/catalog"

// scope is the part of a catalog that a search may report.
type scope struct {
	slots []uint64 // a bit for each slot; nil for all
}

// startReach is how far into a line, in notes, a seed may lie when only starts are wanted.
const startReach = 48

func newScope(c *catalog.Catalog, options Options) *scope {
	s := &scope{}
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

func (s *scope) hasSlot(slot uint32) bool {
	return s.slots == nil || s.slots[slot/64]>>(slot%64)&1 == 1
}
