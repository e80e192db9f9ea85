// Package catalog holds a collection of scores and their tree as flat arrays, in memory or in a mapped file.
//
// Every line is in the tree twice: as it is, for exact search, and as its changes of pitch alone, because a
// hum does not show where a repeated note starts again. With n searched lines, sequence i of the tree is line i
// and sequence n+i its changes. A slot is a position in the tree's text, and for the first n sequences also an
// index into the columns of notes. Of several files with the same notes only the first is in the tree.
package catalog

import (
	"iter"
	"math"
	"math/bits"

	"melodyfind/index"
	"melodyfind/internal/store/sketch"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// LineEnd is the onset in the slot after each searched line.
const LineEnd = math.MaxUint32

// Catalog never changes, and is safe for concurrent use. If it was opened from a damaged file its
// methods may panic, so use it inside Guard. Strings are copied out of the file, but Notes point into it.
type Catalog struct {
	Tree *index.Tree[uint8]
	tables
	mapping *mapping // nil in memory
}

// tables is everything that is saved besides the tree.
type tables struct {
	summary  []summaryRow // one
	files    []fileRow    // by path
	lines    []lineRow    // those in the tree, then those of copies
	bars     []barRow
	skips    []skipRow
	roots    []span
	excluded []span
	strings  []byte

	// The columns of notes: the searched lines, then all other notes. The pitches of the first are the tree's text.
	onsets       []uint32
	lengths      []uint16
	otherPitches []uint8

	seeds     []sketch.Seed // for each leaf of a sequence of changes, in leaf order
	seedMarks []uint64      // a bit for each leaf: has it a seed?
	seedRanks []uint32      // the seeds before each word of seedMarks
}

type span struct {
	First, Count uint32
}

func within[T any](all []T, s span) []T { return all[s.First:][:s.Count] }

type summaryRow struct {
	Notes    uint64 // in the lines of all files, copies included
	Distinct uint32 // files that are no copy
	Revision uint32
}

type sourceRow struct {
	Size, Stamp int64
	Path        span
}

type fileRow struct {
	sourceRow
	Title, Lines, All, Bars span
	Original                uint32 // the first file with the same notes
	NextCopy                uint32 // the next one, or 0
}

type lineRow struct {
	Notes, Name span
	File, Role  uint32
}

type barRow struct {
	Start, Length float64
	Number, Beats uint32
}

type skipRow struct {
	sourceRow
	Reason span
}

func (c *Catalog) text(s span) string { return string(within(c.strings, s)) }

func (c *Catalog) texts(spans []span) (texts []string) {
	for _, s := range spans {
		texts = append(texts, c.text(s))
	}
	return texts
}

func (c *Catalog) source(row sourceRow) Source {
	return Source{Path: c.text(row.Path), Size: row.Size, Stamp: row.Stamp}
}

// Files returns the number of files, copies included. They are numbered in order of path.
func (c *Catalog) Files() int { return len(c.files) }

// DistinctFiles returns the number of files that are not a copy of an earlier one.
func (c *Catalog) DistinctFiles() int { return int(c.summary[0].Distinct) }

// AllLines returns the number of lines in all files.
func (c *Catalog) AllLines() int { return len(c.lines) }

// NoteCount returns the number of notes in those lines.
func (c *Catalog) NoteCount() int { return int(c.summary[0].Notes) }

// Path returns the path of a file.
func (c *Catalog) Path(file int) string { return c.text(c.files[file].Path) }

// Title returns the title of a file.
func (c *Catalog) Title(file int) string { return c.text(c.files[file].Title) }

// Original returns the first file that has the same notes as the given one, which may be itself.
func (c *Catalog) Original(file int) int { return int(c.files[file].Original) }

// Copies returns the later files that have the same notes.
func (c *Catalog) Copies(file int) (copies []int) {
	for next := int(c.files[file].NextCopy); next > file; next = int(c.files[file].NextCopy) {
		copies, file = append(copies, next), next
	}
	return copies
}

// Bars returns the bar lines of a file.
func (c *Catalog) Bars(file int) midi.Bars {
	var bars midi.Bars
	for _, row := range within(c.bars, c.files[file].Bars) {
		bars = append(bars, midi.BarRun{Start: row.Start, Length: row.Length, Number: int(row.Number), Beats: int(row.Beats)})
	}
	return bars
}

// Entry returns everything about a file.
func (c *Catalog) Entry(file int) Entry {
	row := c.files[file]
	entry := Entry{Source: c.source(row.sourceRow), Title: c.Title(file), All: c.notes(row.All), Bars: c.Bars(file)}
	for _, line := range within(c.lines, row.Lines) {
		entry.Lines = append(entry.Lines, Line{Name: c.text(line.Name), Role: pitch.Role(line.Role), Notes: c.notes(line.Notes)})
	}
	return entry
}

// Contents returns a copy of all that the catalog was built from.
func (c *Catalog) Contents() Contents {
	contents := Contents{Roots: c.Roots(), Excluded: c.texts(c.excluded), Skips: c.Skips(), Revision: int(c.summary[0].Revision)}
	contents.Entries = make([]Entry, len(c.files))
	for file := range c.files {
		entry := c.Entry(file)
		entry.All = entry.All.clone()
		for i := range entry.Lines {
			entry.Lines[i].Notes = entry.Lines[i].clone()
		}
		contents.Entries[file] = entry
	}
	return contents
}

// Roots returns the files and folders that were indexed.
func (c *Catalog) Roots() []string { return c.texts(c.roots) }

// Skips returns the files that could not be indexed.
func (c *Catalog) Skips() (skips []Skip) {
	for _, row := range c.skips {
		skips = append(skips, Skip{c.source(row.sourceRow), c.text(row.Reason)})
	}
	return skips
}

func (c *Catalog) notes(s span) Notes {
	if s.Count == 0 {
		return Notes{}
	}
	pitches, first := c.Tree.Arrays().Text, s.First
	if searched := uint32(len(c.onsets) - len(c.otherPitches)); first >= searched {
		pitches, first = c.otherPitches, first-searched
	}
	return Notes{within(pitches, span{first, s.Count}), within(c.onsets, s), within(c.lengths, s)}
}

// Lines returns the number of searched lines.
func (c *Catalog) Lines() int { return c.Tree.Sequences() / 2 }

// Slots returns the notes of all searched lines, each line followed by a slot whose onset is LineEnd.
func (c *Catalog) Slots() Notes {
	return c.notes(span{Count: uint32(len(c.onsets) - len(c.otherPitches))})
}

// Line returns the notes of a searched line.
func (c *Catalog) Line(line int) Notes { return c.notes(c.lines[line].Notes) }

// LineName returns the name of a searched line.
func (c *Catalog) LineName(line int) string { return c.text(c.lines[line].Name) }

// LineRole returns the role of a searched line.
func (c *Catalog) LineRole(line int) pitch.Role { return pitch.Role(c.lines[line].Role) }

// FirstSlot returns the slot of a searched line's first note.
func (c *Catalog) FirstSlot(line int) int { return int(c.lines[line].Notes.First) }

// LineAt returns the searched line that holds a slot.
func (c *Catalog) LineAt(slot int) int {
	starts := c.Tree.Arrays().Starts
	low := 0
	for count := c.Lines(); count > 1; count -= count / 2 {
		if middle := low + count/2; int(starts[middle]) <= slot {
			low = middle
		}
	}
	return low
}

// FileOf returns the file of a searched line.
func (c *Catalog) FileOf(line int) int { return int(c.lines[line].File) }

// FirstLine returns the first of a file's lines.
func (c *Catalog) FirstLine(file int) int { return int(c.files[file].Lines.First) }

// SlotsOf returns how many slots the lines of a searched file take. They are adjacent.
func (c *Catalog) SlotsOf(file int) int {
	lines := within(c.lines, c.files[file].Lines)
	first, last := lines[0].Notes, lines[len(lines)-1].Notes
	return int(last.First+last.Count-first.First) + 1
}

// AllNotes returns every note of a file, by onset.
func (c *Catalog) AllNotes(file int) Notes {
	if all := c.files[file].All; all.Count > 0 {
		return c.notes(all)
	}
	return c.notes(c.lines[c.files[file].Lines.First].Notes)
}

// Seeds returns the occurrences of a shape among the changes of pitch, in O(1) time.
func (c *Catalog) Seeds(shape index.Locus) []sketch.Seed {
	first, end := shape.Leaves()
	return c.seeds[c.seedsBefore(first):c.seedsBefore(end)]
}

func (c *Catalog) seedsBefore(leaf int) int {
	return int(c.seedRanks[leaf/64]) + bits.OnesCount64(c.seedMarks[leaf/64]&(1<<(leaf%64)-1))
}

// Occurrences yields the slots at which a shape starts in the lines as they are, repeated notes and all.
func (c *Catalog) Occurrences(shape index.Locus) iter.Seq[int] {
	return func(yield func(int) bool) {
		first, end := shape.Leaves()
		for leaf := first; leaf < end; leaf++ {
			// Leaves with a seed are passed a word at a time.
			unmarked := ^c.seedMarks[leaf/64] >> (leaf % 64)
			if unmarked == 0 {
				leaf |= 63
			} else if leaf += bits.TrailingZeros64(unmarked); leaf < end && !yield(int(c.Tree.Arrays().Leaves[leaf])) {
				return
			}
		}
	}
}
