package catalog

import "melodyfind/internal/tree"

// Tree returns the trees of the segments, which answer as one.
func (c *Catalog) Tree() *tree.Forest { return &c.forest }

// treeNotes is a reader as the tree uses it.
type treeNotes struct{ *Reader }

func (n treeNotes) ChangesAt(into []uint8, slot, most int) []uint8 {
	return n.Changes(into, n.MoveTo(slot), most)
}

func (n treeNotes) EchoesAround(slot int) (first, count int, echoes []tree.Echo) {
	s := n.catalog.segmentAt(slot)
	record := s.records.At(int(s.lines.At(s.lineAt(slot - s.firstSlot)).Record))
	lines := within(&s.lines, record.Lines)
	last := lines[len(lines)-1]
	return s.firstSlot + lines[0].firstSlot(), last.firstSlot() + int(last.Notes) - lines[0].firstSlot(), within(&s.echoes, record.Echoes)
}

func (n treeNotes) IsLive(slot int) bool {
	s := n.catalog.segmentAt(slot)
	return s.Retired == 0 || s.ownerOf(s.lineAt(slot-s.firstSlot)) != noFile
}
