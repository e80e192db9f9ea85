package catalog

import (
	"melodyfind/internal/store/sections"
	"melodyfind/internal/tree"
)

// The rows in this file are the format. docs/design/index-format.md describes them.

type span struct {
	First, Count uint32
}

func within[T any](table *sections.Table[T], s span) []T {
	return table.Slice(int(s.First), int(s.First)+int(s.Count))
}

func add[T any](table *sections.Table[T], rows ...T) span {
	table.Add(rows...)
	return since(table, table.Len()-len(rows))
}

func since[T any](table *sections.Table[T], first int) span {
	return span{uint32(first), uint32(table.Len() - first)}
}

// stringTable holds text, which rows refer to by span.
type stringTable struct{ sections.Table[byte] }

func (t *stringTable) get(s span) string { return string(within(&t.Table, s)) }

func (t *stringTable) put(text string) span { return add(&t.Table, []byte(text)...) }

// manifest says which files a catalog has, and where their music is. Every update writes a new one.
type manifest struct {
	summary  sections.Table[summaryRow] // one
	segments sections.Table[segmentRow]
	files    sections.Table[fileRow] // by path
	owners   sections.Table[uint32]  // for each record of each segment, the file that is searched through it, or noFile
	skips    sections.Table[skipRow]
	bundles  sections.Table[sourceRow]
	roots    sections.Table[span]
	excluded sections.Table[span]
	strings  stringTable
}

func (m *manifest) bindings() []sections.Binding {
	return []sections.Binding{
		sections.Bind("summary", &m.summary),
		sections.Bind("segments", &m.segments),
		sections.Bind("files", &m.files),
		sections.Bind("owners", &m.owners),
		sections.Bind("skips", &m.skips),
		sections.Bind("bundles", &m.bundles),
		sections.Bind("roots", &m.roots),
		sections.Bind("excluded", &m.excluded),
		sections.Bind("strings", &m.strings.Table),
	}
}

type summaryRow struct {
	Notes    uint64 // in the lines of all files
	Searched uint64 // in those of the files that are no copy
	Distinct uint64 // such files
	Home     span   // the folder in which the index file was written
}

type segmentRow struct {
	sections.Extent
	Notes   uint64 // in the lines of all its records
	Records uint32
	Retired uint32 // 1 if some records may have seeds but no owner
}

type sourceRow struct {
	Size, Stamp int64
	Path        span
	Revision    uint32
	Notes       uint32 // in its lines, if it is a score
}

type fileRow struct {
	sourceRow
	Fingerprint     fingerprint
	Segment, Record uint32
	Original        uint32 // the first file with the same notes
	NextCopy        uint32 // the next one, or 0
}

const noFile = 1<<32 - 1

type skipRow struct {
	sourceRow
	Reason span
}

// music is the tables of a segment: the records of some files, and the tree of their lines.
type music struct {
	records sections.Table[recordRow]
	lines   sections.Table[lineRow]
	parts   sections.Table[partRow]
	bars    sections.Table[barRow]
	metres  sections.Table[metreRow]
	numbers sections.Table[barNumberRow] // by record
	texts   sections.Table[span]
	lyrics  sections.Table[syllableRow]
	strings stringTable

	blocks sections.Table[blockRow] // and one more, for the end of the last
	notes  sections.Table[byte]
	echoes sections.Table[tree.Echo]
	tree   tree.Tree
}

func (m *music) bindings() []sections.Binding {
	numbers := sections.Bind("barnumbers", &m.numbers)
	numbers.Optional = true
	return append([]sections.Binding{
		sections.Bind("records", &m.records),
		sections.Bind("lines", &m.lines),
		sections.Bind("parts", &m.parts),
		sections.Bind("bars", &m.bars),
		sections.Bind("metres", &m.metres),
		numbers,
		sections.Bind("texts", &m.texts),
		sections.Bind("lyrics", &m.lyrics),
		sections.Bind("strings", &m.strings.Table),
		sections.Bind("blocks", &m.blocks),
		sections.Bind("notes", &m.notes),
		sections.Bind("echoes", &m.echoes),
	}, m.tree.Bindings()...)
}

// run is notes that fill adjacent blocks.
type run struct {
	Block, Notes uint32
}

func (r run) firstSlot() int { return int(r.Block) * BlockNotes }

type recordRow struct {
	Title, Words                              span // Words holds the texts, each followed by a line feed, and then the syllables
	Lines, Parts, Bars, Metres, Texts, Lyrics span
	Echoes                                    span
	All                                       run
}

type lineRow struct {
	run
	Name         span
	Record       uint32
	Role, Melody uint16
}

type partRow struct {
	Name    span
	Program uint32
}

type barRow struct {
	Start, Length float64
	Number, Beats uint32
}

type metreRow struct {
	Start       float64
	Beats, Unit uint32
}

type barNumberRow struct {
	Record       uint32
	Bar, Printed int32
}

type syllableRow struct {
	Start float64
	Text  span
}

type blockRow struct {
	Offset uint32 // in notes
	Onset  uint32 // of its first note
	Line   uint32 // that it belongs to; 0 if it holds all the notes of a score
}
