package catalog

import (
	"fmt"
	"sort"

	"melodyfind/internal/store/sections"
	"melodyfind/internal/tree"
)

// format1 lets a file of that format stand as a catalog of one segment. Only its tables of files and lines are converted.
// Its notes and seeds are read in place.
type format1 struct {
	onsets        sections.Table[uint32]
	lengths       sections.Table[uint16]
	text, pitches sections.Table[uint8] // of the searched lines, and of all other notes

	starts, slots []uint32 // of each searched line: in the columns above, and in the segment
}

type sourceRow1 struct {
	Size, Stamp int64
	Path        span
}

type fileRow1 struct {
	sourceRow1
	Title, Lines, All, Bars span
	Original, NextCopy      uint32
}

type lineRow1 struct {
	Notes, Name span
	File, Role  uint32
}

type skipRow1 struct {
	sourceRow1
	Reason span
}

type summaryRow1 struct {
	Notes              uint64
	Distinct, Revision uint32
}

var errMisfit = fmt.Errorf("%w: its tables do not fit together", sections.ErrDamaged)

func (c *Catalog) loadFormat1(volume *sections.Volume) error {
	var (
		summary sections.Table[summaryRow1]
		files   sections.Table[fileRow1]
		lines   sections.Table[lineRow1]
		skips   sections.Table[skipRow1]
		nodes   sections.Table[[3]uint32]
		seeds   sections.Table[tree.Format1Seed]
	)
	f := &format1{}
	s := &segment{flat: f, owners: &c.owners}
	if err := volume.Load([]sections.Binding{
		sections.Bind("summary", &summary), sections.Bind("roots", &c.roots), sections.Bind("excluded", &c.excluded),
		sections.Bind("files", &files), sections.Bind("lines", &lines), sections.Bind("bars", &s.bars), sections.Bind("skips", &skips),
		sections.Bind("strings", &s.strings.Table), sections.Bind("onsets", &f.onsets), sections.Bind("lengths", &f.lengths),
		sections.Bind("pitches", &f.pitches), sections.Bind("text", &f.text), sections.Bind("nodes", &nodes), sections.Bind("seeds", &seeds),
	}); err != nil {
		return err
	}
	c.strings, s.tree = s.strings, tree.OfFormat1(seeds, nodes.Len(), f.slotOf)
	total := summaryRow{Notes: summary.At(0).Notes, Distinct: uint64(summary.At(0).Distinct)}
	source := func(row sourceRow1) sourceRow {
		return sourceRow{Size: row.Size, Stamp: row.Stamp, Path: row.Path, Revision: summary.At(0).Revision}
	}
	room := f.onsets.Len()
	addRun := func(notes span, line int) run {
		if room -= int(notes.Count); room < 0 {
			panic(sections.Damage{Err: errMisfit})
		}
		added := run{uint32(s.blocks.Len()), notes.Count}
		for from := uint32(0); from < notes.Count; from += BlockNotes {
			s.blocks.Add(blockRow{Offset: notes.First + from, Line: uint32(line)})
		}
		return added
	}
	s.blocks.Grow(room/BlockNotes + lines.Len() + files.Len() + 1)
	s.lines.Grow(lines.Len())
	for i, line := range lines.All() {
		s.lines.Add(lineRow{run: addRun(line.Notes, i), Name: line.Name, Record: line.File, Role: uint16(line.Role)})
		if files.At(int(line.File)).Original == line.File {
			f.starts, f.slots = append(f.starts, line.Notes.First), append(f.slots, uint32(s.lines.At(i).firstSlot()))
			total.Searched += uint64(line.Notes.Count)
		}
	}
	for i, file := range files.All() {
		row := fileRow{sourceRow: source(file.sourceRow1), Record: uint32(i), Original: file.Original, NextCopy: file.NextCopy}
		for _, line := range within(&lines, file.Lines) {
			row.Notes += line.Notes.Count
		}
		c.files.Add(row)
		c.owners.Add(uint32(i))
		s.records.Add(recordRow{Title: file.Title, Lines: file.Lines, Bars: file.Bars, All: addRun(file.All, 0)})
	}
	s.blocks.Add(blockRow{})
	for _, skip := range skips.All() {
		c.skips.Add(skipRow{source(skip.sourceRow1), skip.Reason})
	}
	c.summary.Add(total)
	c.addSegment(s)
	return nil
}

func (f *format1) pitchesAt(at, count int) []uint8 {
	if searched := f.onsets.Len() - f.pitches.Len(); at >= searched {
		return f.pitches.Slice(at-searched, at-searched+count)
	}
	return f.text.Slice(at, at+count)
}

func (f *format1) slotOf(at uint32) int {
	line := sort.Search(len(f.starts), func(i int) bool { return f.starts[i] > at }) - 1
	return int(f.slots[line] + at - f.starts[line])
}
