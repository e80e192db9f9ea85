package catalog

import (
	"slices"
	"sort"

	"melodyfind/internal/store/packing"
	"melodyfind/internal/tree"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// Reader reads one run of notes at a time: a line, or all the notes of a score. It unpacks only the blocks that are
// asked for, so looking at a few notes costs the same in any run. It serves one goroutine, and is worth reusing.
// Notes are numbered from the start of the run. Slices that it returns are valid until it opens another.
type Reader struct {
	catalog *Catalog
	segment *segment
	run     run
	line    int // its row, or -1

	// Each array is as long as the run, and right within its window.
	near, held, marked window
	pitches            []uint8  // near
	onsets             []uint32 // near
	lengths            []uint16 // held
	marks              []uint16 // marked: tunes, or parts
	tunes              []uint8

	warmth uint32 // keeps the loads of Warm from being optimized away
}

// window is a range of notes. It starts at a block.
type window struct {
	from  int
	count uint
}

func (c *Catalog) NewReader() *Reader { return &Reader{catalog: c} }

func (r *Reader) open(s *segment, notes run, line int) {
	if r.segment == s && r.run == notes {
		return
	}
	r.segment, r.run, r.line = s, notes, line
	r.near, r.held, r.marked = window{}, window{}, window{}
	if size := blocksFor(int(notes.Notes)) * BlockNotes; size >= len(r.pitches) {
		size = max(size+BlockNotes, 2*len(r.pitches))
		r.pitches, r.onsets, r.lengths = make([]uint8, size), make([]uint32, size), make([]uint16, size)
		r.marks, r.tunes = make([]uint16, size), make([]uint8, size)
	}
}

// MoveTo opens the line that holds a slot, and returns the number of its note there.
func (r *Reader) MoveTo(slot int) (note int) {
	if r.segment == nil || uint(slot-r.Slot(0)) >= uint(r.run.Notes) {
		s := r.catalog.segmentAt(slot)
		line := s.lineAt(slot - s.firstSlot)
		r.open(s, s.lines.At(line).run, line)
	}
	return slot - r.Slot(0)
}

func (r *Reader) OpenLine(file, line int) {
	s, record := r.catalog.record(file)
	r.open(s, within(&s.lines, record.Lines)[line].run, int(record.Lines.First)+line)
}

// OpenAll opens every note of a file, by onset. Of these there are only pitches, onsets and lengths.
func (r *Reader) OpenAll(file int) {
	if s, record := r.catalog.record(file); record.All.Notes > 0 {
		r.open(s, record.All, -1)
	} else {
		r.OpenLine(file, 0)
	}
}

func (r *Reader) Len() int { return int(r.run.Notes) }

func (r *Reader) Slot(note int) int { return r.segment.firstSlot + r.run.firstSlot() + note }

// File returns the file of a line, unless that is a copy.
func (r *Reader) File() int { return int(r.segment.ownerOf(r.line)) }

// Line returns the number of a line among those of its file.
func (r *Reader) Line() int {
	return r.line - int(r.segment.records.At(int(r.segment.lines.At(r.line).Record)).Lines.First)
}

func (r *Reader) Role() pitch.Role { return pitch.Role(r.segment.lines.At(r.line).Role) }

// IsMelody reports whether a line is the one that follows its score's melody best.
func (r *Reader) IsMelody() bool { return r.segment.lines.At(r.line).Melody != 0 }

func (r *Reader) Pitch(note int) uint8 {
	if uint(note-r.near.from) >= r.near.count {
		r.loadNear(note)
	}
	return r.pitches[note]
}

// Onset returns the start of a note in milliseconds.
func (r *Reader) Onset(note int) uint32 {
	if uint(note-r.near.from) >= r.near.count {
		r.loadNear(note)
	}
	return r.onsets[note]
}

// Length returns the length of a note, as Notes.Lengths has it.
func (r *Reader) Length(note int) uint16 {
	if uint(note-r.held.from) >= r.held.count {
		r.loadLength(note)
	}
	return r.lengths[note]
}

// Tune returns how much a note of a line is the tune, up to pitch.MaxTune.
func (r *Reader) Tune(note int) uint8 {
	if uint(note-r.marked.from) >= r.marked.count {
		r.loadMark(note)
	}
	return r.tunes[note]
}

func (r *Reader) At(note int) midi.Note {
	return Notes{Pitches: []uint8{r.Pitch(note)}, Onsets: []uint32{r.Onset(note)}, Lengths: []uint16{r.Length(note)}}.At(0)
}

// Passage returns the pitches and onsets from one note up to another.
func (r *Reader) Passage(from, to int) (pitches []uint8, onsets []uint32) {
	for note := from; note < to; note = note&^(BlockNotes-1) + BlockNotes {
		r.Pitch(note)
	}
	return r.pitches[:r.Len()][from:to:to], r.onsets[from:to:to]
}

func (r *Reader) Notes(from, to int) (notes Notes) {
	notes.Pitches, notes.Onsets = r.Passage(from, to)
	for note := from; note < to; note = note&^(BlockNotes-1) + BlockNotes {
		r.Length(note)
		r.Tune(note)
	}
	notes.Lengths = r.lengths[from:to:to]
	if r.line >= 0 && from < to && r.marks[from] != noTunes {
		notes.Tunes = r.tunes[from:to:to]
	}
	return notes
}

// NextChange returns the next note that has another pitch, or else Len.
func (r *Reader) NextChange(note int) int {
	for from := r.Pitch(note); note < r.Len() && r.Pitch(note) == from; {
		note++
	}
	return note
}

// Changes appends the pitches of up to some changes, from a note on.
func (r *Reader) Changes(into []uint8, note, most int) []uint8 {
	for ; note < r.Len() && most > 0; note, most = r.NextChange(note), most-1 {
		into = append(into, r.Pitch(note))
	}
	return into
}

// Search returns the first note that does not start before some milliseconds, or else Len.
func (r *Reader) Search(onset uint32) int {
	blocks := r.segment.blocks.Slice(int(r.run.Block), int(r.run.Block)+blocksFor(r.Len()))
	from := max(sort.Search(len(blocks), func(i int) bool { return blocks[i].Onset >= onset })-1, 0) * BlockNotes
	_, onsets := r.Passage(from, min(from+BlockNotes, r.Len()))
	within, _ := slices.BinarySearch(onsets, onset)
	return from + within
}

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

// cover moves or widens a window to a note's block. It returns the block, its first note, and how many it has.
func (r *Reader) cover(w *window, note int) (block int, from, count int) {
	_ = r.pitches[:r.Len()][note]
	from = note &^ (BlockNotes - 1)
	count = min(BlockNotes, r.Len()-from)
	if from+count == w.from || from == w.from+int(w.count) {
		w.from, w.count = min(w.from, from), w.count+uint(count)
	} else {
		*w = window{from, uint(count)}
	}
	return int(r.run.Block) + from/BlockNotes, from, count
}

func (s *segment) packedBlock(block int) (packed []byte, onset uint32) {
	rows := s.blocks.Slice(block, block+2)
	return s.notes.Slice(int(rows[0].Offset), int(rows[1].Offset)+packing.Slack), rows[0].Onset
}

func (r *Reader) loadNear(note int) {
	block, from, count := r.cover(&r.near, note)
	packed, onset := r.segment.packedBlock(block)
	onsets := (*[BlockNotes]uint32)(r.onsets[from:])
	packing.Unpack(onsets, packing.Unpack((*[BlockNotes]uint8)(r.pitches[from:]), packed, count), count-1)
	for i, wait := range onsets[:count] {
		onsets[i], onset = onset, onset+wait
	}
}

func (r *Reader) loadLength(note int) {
	block, from, count := r.cover(&r.held, note)
	packed, _ := r.segment.packedBlock(block)
	packing.Unpack((*[BlockNotes]uint16)(r.lengths[from:]), packing.Skip(packing.Skip(packed, count), count-1), count)
}

func (r *Reader) loadMark(note int) {
	block, from, count := r.cover(&r.marked, note)
	marks := (*[BlockNotes]uint16)(r.marks[from:])
	packed, _ := r.segment.packedBlock(block)
	packing.Unpack(marks, packing.Skip(packing.Skip(packing.Skip(packed, count), count-1), count), count)
	tunes := r.tunes[from:][:count]
	for i := range tunes {
		tunes[i] = uint8(min(marks[i], pitch.MaxTune))
	}
}

// Warm brings the notes at some slots into the processor's cache. Fetched together, their misses overlap.
func (r *Reader) Warm(slots []int) {
	var rows [64]*blockRow
	var segments [len(rows)]*segment
	for some := range slices.Chunk(slots, len(rows)) {
		for i, slot := range some {
			s := r.catalog.segmentAt(slot)
			segments[i], rows[i] = s, &s.blocks.Unchecked()[(slot-s.firstSlot)/BlockNotes]
		}
		for _, row := range rows[:len(some)] {
			r.warmth += row.Line
		}
		for i, row := range rows[:len(some)] {
			r.warmth += segments[i].lines.Unchecked()[row.Line].Notes
			notes := segments[i].notes.Unchecked()
			const cacheLine = 64
			// The block before or after is as likely to be wanted as not.
			for at := max(int(row.Offset)-3*cacheLine, 0); at < min(int(row.Offset)+4*cacheLine, len(notes)); at += cacheLine {
				r.warmth += uint32(notes[at])
			}
		}
	}
}
