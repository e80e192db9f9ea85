package catalog

import (
	"errors"
	"math"
	"runtime/debug"
	"slices"
	"strings"

	"melodyfind/index"
)

// Contents is what a catalog is built from.
type Contents struct {
	Roots    []string // the files and folders to index
	Excluded []string // paths within them to leave out
	Entries  []Entry
	Skips    []Skip
	Revision int // of the rules by which files became entries
}

// MaxNotes is the most notes in the lines of one catalog. The tree has room for them twice.
const MaxNotes = 1_000_000_000

// ErrTooLarge is the error for a collection beyond MaxNotes.
var ErrTooLarge = errors.New("an index holds at most a billion notes; split the collection over several")

// Build lays out a catalog and builds its tree. It empties the entries as it goes, to free their memory.
// The result depends on what the contents hold, not on their order.
func Build(contents Contents) (*Catalog, error) {
	entries := contents.Entries
	slices.SortFunc(entries, func(a, b Entry) int { return strings.Compare(a.Path, b.Path) })
	slices.SortFunc(contents.Skips, func(a, b Skip) int { return strings.Compare(a.Path, b.Path) })
	b := builder{known: map[string]span{}}
	if err := b.reserve(entries); err != nil {
		return nil, err
	}
	b.summary[0].Revision = uint32(contents.Revision)
	b.addFiles(entries)
	b.roots, b.excluded = b.addSorted(contents.Roots), b.addSorted(contents.Excluded)
	for _, skip := range contents.Skips {
		b.skips = append(b.skips, skipRow{b.addSource(skip.Source), b.addCommonString(skip.Reason)})
	}
	if uint64(len(b.strings)) > math.MaxUint32 {
		return nil, ErrTooLarge
	}
	clear(entries)

	b.releaseGarbage()
	tree, err := index.Build(b.sequences())
	if err != nil {
		return nil, ErrTooLarge
	}
	b.releaseGarbage()
	c := &Catalog{Tree: tree, tables: b.tables}
	c.addSeeds()
	return c, nil
}

type builder struct {
	tables
	pitches       []uint8 // the whole column
	searchedLines int
	known         map[string]span
}

// releaseGarbage runs between the phases of a large build. Each asks for big arrays at once, sooner
// than the collector would free those of the last, and the peak would hold both.
func (b *builder) releaseGarbage() {
	const largeBuild = 500_000 // slots
	if len(b.onsets) >= largeBuild {
		debug.FreeOSMemory()
	}
}

// reserve allocates the columns at once: growing them would leave as much again in garbage.
func (b *builder) reserve(entries []Entry) error {
	var inLines, slots uint64
	for i := range entries {
		notes := entries[i].NoteCount()
		inLines += uint64(notes)
		slots += uint64(notes + len(entries[i].Lines) + entries[i].All.Len())
	}
	if inLines > MaxNotes || slots > math.MaxInt32 {
		return ErrTooLarge
	}
	b.summary = []summaryRow{{Notes: inLines}}
	b.pitches, b.onsets, b.lengths = make([]uint8, 0, slots), make([]uint32, 0, slots), make([]uint16, 0, slots)
	return nil
}

func (b *builder) addFiles(entries []Entry) {
	originals := findOriginals(entries)
	b.files = make([]fileRow, len(entries))
	lastCopy := slices.Clone(originals)
	for file, original := range originals {
		b.files[file].Original = uint32(original)
		if original == file {
			b.summary[0].Distinct++
			b.addLines(file, entries[file].Lines, true)
		} else {
			b.files[lastCopy[original]].NextCopy, lastCopy[original] = uint32(file), file
		}
	}
	b.searchedLines = len(b.lines)
	searchedSlots := len(b.pitches)
	for file := range entries {
		entry, row := &entries[file], &b.files[file]
		if originals[file] != file {
			b.addLines(file, entry.Lines, false)
		}
		row.sourceRow, row.Title, row.All = b.addSource(entry.Source), b.addString(entry.Title), b.addNotes(entry.All)
		row.Bars = span{uint32(len(b.bars)), uint32(len(entry.Bars))}
		for _, run := range entry.Bars {
			b.bars = append(b.bars, barRow{run.Start, run.Length, uint32(run.Number), uint32(run.Beats)})
		}
	}
	b.otherPitches = b.pitches[searchedSlots:]
}

func (b *builder) addLines(file int, lines []Line, searched bool) {
	b.files[file].Lines = span{uint32(len(b.lines)), uint32(len(lines))}
	for _, line := range lines {
		b.lines = append(b.lines, lineRow{b.addNotes(line.Notes), b.addCommonString(line.Name), uint32(file), uint32(line.Role)})
		if searched {
			b.pitches, b.onsets, b.lengths = append(b.pitches, 0), append(b.onsets, LineEnd), append(b.lengths, 0)
		}
	}
}

func (b *builder) addNotes(notes Notes) span {
	added := span{uint32(len(b.pitches)), uint32(notes.Len())}
	b.pitches = append(b.pitches, notes.Pitches...)
	b.onsets = append(b.onsets, notes.Onsets...)
	b.lengths = append(b.lengths, notes.Lengths...)
	return added
}

func (b *builder) addSource(source Source) sourceRow {
	return sourceRow{Size: source.Size, Stamp: source.Stamp, Path: b.addString(source.Path)}
}

func (b *builder) addString(text string) span {
	added := span{uint32(len(b.strings)), uint32(len(text))}
	b.strings = append(b.strings, text...)
	return added
}

func (b *builder) addSorted(texts []string) (added []span) {
	for _, text := range slices.Sorted(slices.Values(texts)) {
		added = append(added, b.addString(text))
	}
	return added
}

func (b *builder) addCommonString(text string) span {
	if _, seen := b.known[text]; !seen {
		b.known[text] = b.addString(text)
	}
	return b.known[text]
}

// sequences returns the searched lines, and then their changes of pitch.
func (b *builder) sequences() [][]uint8 {
	sequences := make([][]uint8, 2*b.searchedLines)
	changes := slices.Clone(b.pitches[:len(b.pitches)-len(b.otherPitches)])
	for i, line := range b.lines[:b.searchedLines] {
		sequences[i] = within(b.pitches, line.Notes)
		sequences[b.searchedLines+i] = slices.Compact(within(changes, line.Notes))
	}
	return sequences
}
