package catalog

import (
	"fmt"
	"sort"
	"sync"

	"melodyfind/internal/store/sections"
	"melodyfind/internal/store/sketch"
)

// format1 lets a file of that format stand as a catalog of one segment. Only its tables of files and lines are converted.
// Its notes and seeds are read in place, and its nodes not at all: the seeds are in leaf order, so searching them finds the branches.
type format1 struct {
	onsets        sections.Table[uint32]
	lengths       sections.Table[uint16]
	text, pitches sections.Table[uint8] // of the searched lines, and of all other notes
	seeds         sections.Table[seedRow1]
	nodes         int

	starts, slots []uint32 // of each searched line: in the columns above, and in the segment
	known         sync.Map // from a branching to its []locus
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

type seedRow1 struct {
	Sketch sketch.Format1
	Slot   uint32
}

var errMisfit = fmt.Errorf("%w: its tables do not fit together", sections.ErrDamaged)

func (c *Catalog) loadFormat1(volume *sections.Volume) error {
	var (
		summary sections.Table[summaryRow1]
		files   sections.Table[fileRow1]
		lines   sections.Table[lineRow1]
		skips   sections.Table[skipRow1]
		nodes   sections.Table[[3]uint32]
	)
	f := &format1{}
	s := &segment{flat: f, owners: &c.owners}
	if err := volume.Load([]sections.Binding{
		sections.Bind("summary", &summary), sections.Bind("roots", &c.roots), sections.Bind("excluded", &c.excluded),
		sections.Bind("files", &files), sections.Bind("lines", &lines), sections.Bind("bars", &s.bars), sections.Bind("skips", &skips),
		sections.Bind("strings", &s.strings.Table), sections.Bind("onsets", &f.onsets), sections.Bind("lengths", &f.lengths),
		sections.Bind("pitches", &f.pitches), sections.Bind("text", &f.text), sections.Bind("nodes", &nodes), sections.Bind("seeds", &f.seeds),
	}); err != nil {
		return err
	}
	c.strings, f.nodes = s.strings, nodes.Len()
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
	c.loaded, c.seedCount = []*segment{s}, f.seeds.Len()
	return nil
}

func (f *format1) pitchesAt(at, count int) []uint8 {
	if searched := f.onsets.Len() - f.pitches.Len(); at >= searched {
		return f.pitches.Slice(at-searched, at-searched+count)
	}
	return f.text.Slice(at, at+count)
}

func (f *format1) slotOf(seed int) int {
	at := f.seeds.At(seed).Slot
	line := sort.Search(len(f.starts), func(i int) bool { return f.starts[i] > at }) - 1
	return int(f.slots[line] + at - f.starts[line])
}

func (f *format1) near(seeds span, probe *sketch.Probe, below uint8, visit func(seed int, distance uint8) uint8) {
	costs, rows := probe.ForFormat1(), within(&f.seeds, seeds)
	for i := 0; i < len(rows) && below > 0; i++ {
		if distance := costs.Distance(&rows[i].Sketch); distance < int(below) {
			below = visit(i, uint8(distance))
		}
	}
}

// branches remembers the branches of a point, once they are found.
func (f *format1) branches(at locus, depth int, find func() []locus) []locus {
	type branching struct {
		seeds span
		depth int
	}
	key := branching{at.seeds[0], depth}
	found, known := f.known.Load(key)
	if !known {
		found, _ = f.known.LoadOrStore(key, find())
	}
	return found.([]locus)
}
