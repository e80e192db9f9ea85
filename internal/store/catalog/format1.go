package catalog

import (
	"slices"

	"melodyfind/internal/store/sections"
	"melodyfind/pitch"
)

// format1 is what is read of a file of that format. Its tree is not, as one is built anew from its notes.
type format1 struct {
	summary         sections.Table[summaryRow1]
	files           sections.Table[fileRow1]
	lines           sections.Table[lineRow1]
	skips           sections.Table[skipRow1]
	bars            sections.Table[barRow]
	roots, excluded sections.Table[span]
	strings         stringTable
	onsets          sections.Table[uint32]
	lengths         sections.Table[uint16]
	text, pitches   sections.Table[uint8] // of the searched lines, and of all other notes
}

type summaryRow1 struct {
	Notes              uint64
	Distinct, Revision uint32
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

// migrateFormat1 returns the same scores in the current format. The file is checked whole, as its blocks have no checksums.
func migrateFormat1(file []byte) (*Catalog, error) {
	volume, err := sections.Parse(file, 1)
	if err == nil {
		err = volume.Verify(nil)
	}
	if err != nil {
		return nil, err
	}
	var f format1
	if err := volume.Load([]sections.Binding{
		sections.Bind("summary", &f.summary), sections.Bind("roots", &f.roots), sections.Bind("excluded", &f.excluded),
		sections.Bind("files", &f.files), sections.Bind("lines", &f.lines), sections.Bind("bars", &f.bars), sections.Bind("skips", &f.skips),
		sections.Bind("strings", &f.strings.Table), sections.Bind("onsets", &f.onsets), sections.Bind("lengths", &f.lengths),
		sections.Bind("pitches", &f.pitches), sections.Bind("text", &f.text),
	}); err != nil {
		return nil, err
	}
	origins := Origins{Roots: f.strings.getAll(f.roots.All()), Excluded: f.strings.getAll(f.excluded.All())}
	for _, skip := range f.skips.All() {
		origins.Skips = append(origins.Skips, Skip{f.source(skip.sourceRow1), f.strings.get(skip.Reason)})
	}
	return build(origins, f.files.Len(), f.entry)
}

func (f *format1) source(row sourceRow1) Source {
	return Source{Path: f.strings.get(row.Path), Size: row.Size, Stamp: row.Stamp, Revision: f.summary.At(0).Revision}
}

func (f *format1) entry(file int) Entry {
	row := f.files.At(file)
	entry := Entry{Source: f.source(row.sourceRow1), Title: f.strings.get(row.Title), All: f.notes(row.All), Bars: barsOf(within(&f.bars, row.Bars))}
	for _, line := range within(&f.lines, row.Lines) {
		entry.Lines = append(entry.Lines, Line{Name: f.strings.get(line.Name), Role: pitch.Role(line.Role), Notes: f.notes(line.Notes)})
	}
	return entry
}

func (f *format1) notes(at span) Notes {
	notes := Notes{Onsets: slices.Clone(within(&f.onsets, at)), Lengths: slices.Clone(within(&f.lengths, at))}
	if searched := uint32(f.onsets.Len() - f.pitches.Len()); at.First >= searched {
		notes.Pitches = slices.Clone(within(&f.pitches, span{at.First - searched, at.Count}))
	} else {
		notes.Pitches = slices.Clone(within(&f.text, at))
	}
	return notes
}
