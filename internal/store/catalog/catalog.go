// Package catalog holds a collection of scores and their tree, in memory or in a mapped file.
//
// A manifest lists the files, and segments hold their music (tables.go). A segment never changes. It has a record of
// each of some files (segment.go), and one tree of their lines (package tree).
// Of several files with the same notes only the first is searched.
//
// A slot numbers a note of a line across the whole catalog. The slots of a line are adjacent, and those of a file
// lie together and in order. A Reader gives the notes at them.
package catalog

import (
	"iter"
	"slices"
	"sort"
	"strings"

	"melodyfind/internal/tree"
	"melodyfind/midi"
)

// Catalog never changes, and is safe for concurrent use. If it was opened from a damaged file its
// methods may panic, so each goroutine uses it inside Guard. What it returns is copied out of the file.
type Catalog struct {
	manifest
	loaded    []*segment // in the order of the manifest's rows, and of slots
	forest    tree.Forest
	storage   storage
	reordered []int    // the files by path, if paths were changed after opening
	stored    []string // the path of each file, if it is shown by a label
}

// Files returns the number of files, copies included. They are numbered in order of path.
func (c *Catalog) Files() int { return c.files.Len() }

// DistinctFiles returns the number of files that are not a copy of an earlier one.
func (c *Catalog) DistinctFiles() int { return int(c.summary.At(0).Distinct) }

// NoteCount returns the number of notes in the lines of all files.
func (c *Catalog) NoteCount() int { return int(c.summary.At(0).Notes) }

// SearchedNotes returns the number of notes in the lines of the files that are no copy.
func (c *Catalog) SearchedNotes() int { return int(c.summary.At(0).Searched) }

func (c *Catalog) AllLines() (count int) {
	for file := range c.Files() {
		count += c.Lines(file)
	}
	return count
}

func (c *Catalog) Trees() int { return len(c.loaded) }

func (m *manifest) source(row sourceRow) Source {
	return Source{Path: m.strings.get(row.Path), Size: row.Size, Stamp: row.Stamp, Revision: row.Revision}
}

// Source returns the version of a file that was indexed.
func (c *Catalog) Source(file int) Source { return c.source(c.files.At(file).sourceRow) }

func (c *Catalog) Path(file int) string { return c.strings.get(c.files.At(file).Path) }

// ByPath returns the file that has some number of paths before its own. That is the same number unless files have moved.
func (c *Catalog) ByPath(rank int) (file int) {
	if c.reordered != nil {
		return c.reordered[rank]
	}
	return rank
}

// Find returns the file that has a path, or had it before Relabel.
func (c *Catalog) Find(path string) (file int, found bool) {
	if rank, found := sort.Find(c.Files(), func(i int) int { return strings.Compare(path, c.Path(c.ByPath(i))) }); found {
		return c.ByPath(rank), true
	}
	file = slices.Index(c.stored, path)
	return max(file, 0), file >= 0
}

// NotesIn returns the number of notes in the lines of a file.
func (c *Catalog) NotesIn(file int) int { return int(c.files.At(file).Notes) }

// Original returns the first file that has the same notes as the given one, which may be itself.
func (c *Catalog) Original(file int) int { return int(c.files.At(file).Original) }

// Copies returns the later files that have the same notes.
func (c *Catalog) Copies(file int) (copies []int) {
	for next := int(c.files.At(file).NextCopy); next > file; next = int(c.files.At(file).NextCopy) {
		copies, file = append(copies, next), next
	}
	return copies
}

func (c *Catalog) record(file int) (*segment, *recordRow) {
	row := c.files.At(file)
	s := c.loaded[row.Segment]
	return s, s.records.At(int(row.Record))
}

func (c *Catalog) Title(file int) string {
	s, record := c.record(file)
	return s.strings.get(record.Title)
}

// Words returns the text of a file, each piece followed by a line feed, and then its lyrics, with no work but a copy.
func (c *Catalog) Words(file int) string {
	s, record := c.record(file)
	return s.strings.get(record.Words)
}

func (t *stringTable) getAll(spans []span) (texts []string) {
	for _, s := range spans {
		texts = append(texts, t.get(s))
	}
	return texts
}

func (c *Catalog) Lyrics(file int) (lyrics []midi.Syllable) {
	s, record := c.record(file)
	for _, row := range within(&s.lyrics, record.Lyrics) {
		lyrics = append(lyrics, midi.Syllable{Start: row.Start, Text: s.strings.get(row.Text)})
	}
	return lyrics
}

func (c *Catalog) Bars(file int) midi.Bars {
	s, record := c.record(file)
	return barsOf(within(&s.bars, record.Bars))
}

func barsOf(rows []barRow) (bars midi.Bars) {
	for _, row := range rows {
		bars = append(bars, midi.BarRun{Start: row.Start, Length: row.Length, Number: int(int32(row.Number)), Beats: int(row.Beats)})
	}
	return bars
}

// Numbering returns the numbers that are printed on the bars of a file.
func (c *Catalog) Numbering(file int) (numbering midi.Numbering) {
	row := c.files.At(file)
	numbers := &c.loaded[row.Segment].numbers
	at := sort.Search(numbers.Len(), func(i int) bool { return numbers.At(i).Record >= row.Record })
	for ; at < numbers.Len() && numbers.At(at).Record == row.Record; at++ {
		numbering = append(numbering, midi.BarNumber{Bar: int(numbers.At(at).Bar), Printed: int(numbers.At(at).Printed)})
	}
	return numbering
}

func (c *Catalog) Lines(file int) int {
	_, record := c.record(file)
	return int(record.Lines.Count)
}

func (c *Catalog) LineName(file, line int) string {
	s, record := c.record(file)
	return s.strings.get(within(&s.lines, record.Lines)[line].Name)
}

// Entry returns everything about a file.
func (c *Catalog) Entry(file int) Entry {
	s, record := c.record(file)
	entry := Entry{Source: c.Source(file), Title: c.Title(file), Bars: c.Bars(file), Lyrics: c.Lyrics(file), Numbering: c.Numbering(file)}
	entry.Text = s.strings.getAll(within(&s.texts, record.Texts))
	for _, row := range within(&s.parts, record.Parts) {
		entry.Parts = append(entry.Parts, midi.Part{Name: s.strings.get(row.Name), Program: uint8(row.Program)})
	}
	for _, row := range within(&s.metres, record.Metres) {
		entry.Metres = append(entry.Metres, midi.Metre{Start: row.Start, Beats: int(row.Beats), Unit: int(row.Unit)})
	}
	r := c.NewReader()
	for line := range int(record.Lines.Count) {
		r.OpenLine(file, line)
		entry.Lines = append(entry.Lines, Line{Name: c.LineName(file, line), Role: r.Role(), Melody: r.IsMelody(), Notes: r.Notes(0, r.Len()).clone()})
	}
	if record.All.Notes > 0 {
		r.OpenAll(file)
		entry.All = r.Notes(0, r.Len()).clone()
		if len(entry.Parts) > 1 {
			entry.PartOf = slices.Clone(r.marks[:r.Len()]) // Notes has loaded them
		}
	}
	return entry
}

// Slots returns a number above every slot.
func (c *Catalog) Slots() int {
	if len(c.loaded) == 0 {
		return 0
	}
	last := c.loaded[len(c.loaded)-1]
	return last.firstSlot + last.slotCount()
}

// LineSlots yields the first slot and the number of notes of each line of a file.
func (c *Catalog) LineSlots(file int) iter.Seq2[int, int] {
	return func(yield func(first, notes int) bool) {
		s, record := c.record(file)
		for _, line := range within(&s.lines, record.Lines) {
			if !yield(s.firstSlot+line.firstSlot(), int(line.Notes)) {
				return
			}
		}
	}
}

// FileAt returns the file that holds a slot, which must have come from a search.
func (c *Catalog) FileAt(slot int) int {
	s := c.segmentAt(slot)
	return int(s.ownerOf(s.lineAt(slot - s.firstSlot)))
}

func (c *Catalog) segmentAt(slot int) *segment {
	at := 0
	for count := len(c.loaded); count > 1; count -= count / 2 {
		if middle := at + count/2; c.loaded[middle].firstSlot <= slot {
			at = middle
		}
	}
	return c.loaded[at]
}
