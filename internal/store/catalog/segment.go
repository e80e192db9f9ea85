package catalog

import (
	"slices"

	"melodyfind/internal/store/packing"
	"melodyfind/internal/store/sections"
	"melodyfind/internal/support/num"
	"melodyfind/internal/tree"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// segment is the music of some files, as a catalog uses it.
type segment struct {
	music
	segmentRow
	firstSlot  int
	owners     *sections.Table[uint32] // the manifest's
	firstOwner int
}

func (s *segment) slotCount() int { return (s.blocks.Len() - 1) * BlockNotes }

// lineAt returns the row of the line that holds one of the segment's own slots.
func (s *segment) lineAt(slot int) int { return int(s.blocks.At(slot / BlockNotes).Line) }

func (s *segment) ownerOf(line int) uint32 {
	return *s.owners.At(s.firstOwner + int(s.lines.At(line).Record))
}

// Prepared is an entry with all the work done on it that needs no other.
type Prepared struct {
	entry       Entry // without its notes
	fingerprint fingerprint
	lineNotes   int
	runs        []run      // of each line, and then of all the notes
	blocks      []blockRow // counted from the entry's own start, as all else here
	notes       []byte
	seeded      tree.Score
}

// Prepare packs an entry for a Writer. It may run on any goroutine.
func Prepare(entry Entry) *Prepared {
	p := &Prepared{entry: entry, fingerprint: entry.fingerprint(), lineNotes: entry.NoteCount()}
	const usualBytes = 4 // of a packed note, at most
	packed := make([]byte, 0, usualBytes*(p.lineNotes+entry.All.Len()))
	addRun := func(notes Notes, line int, pack func(from int) []byte) {
		p.runs = append(p.runs, run{uint32(len(p.blocks)), uint32(notes.Len())})
		for from := 0; from < notes.Len(); from += BlockNotes {
			p.blocks = append(p.blocks, blockRow{uint32(len(packed)), notes.Onsets[from], uint32(line)})
			packed = pack(from)
		}
	}
	p.entry.Lines, p.entry.All, p.entry.PartOf = make([]Line, len(entry.Lines)), Notes{}, nil
	lines := make([]tree.Line, len(entry.Lines))
	for i, line := range entry.Lines {
		addRun(line.Notes, i, func(from int) []byte { return packBlock(packed, line.Notes, from, line.Tunes, noTunes) })
		p.entry.Lines[i] = Line{Name: line.Name, Role: line.Role, Melody: line.Melody}
		lines[i] = tree.Line{Slot: p.runs[i].firstSlot(), Pitches: line.Pitches, Onsets: line.Onsets, Tunes: line.Tunes}
	}
	addRun(entry.All, 0, func(from int) []byte { return packBlock(packed, entry.All, from, entry.PartOf, 0) })
	p.notes, p.seeded = packed, tree.Prepare(lines)
	return p
}

func (p *Prepared) NoteCount() int { return p.lineNotes }

// noTunes marks the notes of a line whose Tunes are nil.
const noTunes = pitch.MaxTune + 1

type segmentBuilder struct {
	music
	pending []*Prepared
	names   map[string]span
	chunks  [][]byte // of their notes, which would otherwise keep much memory between them from being freed
	packed  int      // bytes in those
	notesIn int      // lines
	memory  int      // that building will take, roughly
}

func (b *segmentBuilder) name(text string) span {
	if b.names == nil {
		b.names = map[string]span{}
	}
	if _, seen := b.names[text]; !seen {
		b.names[text] = b.strings.put(text)
	}
	return b.names[text]
}

// add takes over an entry, and returns the number of its record. A copy is not searched, and gets no seeds.
func (b *segmentBuilder) add(p *Prepared, searched bool) (record int) {
	if !searched {
		p.seeded = tree.Score{}
	}
	record, entry := b.records.Len(), &p.entry
	for i := range p.runs {
		p.runs[i].Block += uint32(b.blocks.Len())
	}
	row := recordRow{All: p.runs[len(entry.Lines)], Title: b.strings.put(entry.Title), Echoes: add(&b.echoes, p.seeded.Echoes...)}
	row.Lines = addEach(&b.lines, entry.Lines, func(i int, line Line) lineRow {
		return lineRow{p.runs[i], b.name(line.Name), uint32(record), uint16(line.Role), uint16(num.Bit(line.Melody))}
	})
	for _, block := range p.blocks {
		if uint32(b.blocks.Len()) < row.All.Block {
			block.Line += row.Lines.First
		}
		block.Offset += uint32(b.packed)
		b.blocks.Add(block)
	}
	b.addDetails(&row, entry)
	b.records.Add(row)

	const eachRecord, eachBlock, eachSyllable, eachBarRun = 1000, 30, 16, 24 // bytes
	const copies = 2                                                         // of a table, while it grows or is laid out
	b.memory += eachRecord + eachBlock*len(p.blocks) + copies*len(p.notes) + p.seeded.Memory() +
		copies*(int(row.Words.Count)+eachSyllable*len(entry.Lyrics)+eachBarRun*len(entry.Bars))
	p.entry, p.blocks, p.seeded.Echoes = Entry{}, nil, nil
	const chunkSize = 1 << 20
	if last := len(b.chunks) - 1; last < 0 || len(b.chunks[last])+len(p.notes) > chunkSize {
		b.chunks = append(b.chunks, make([]byte, 0, min(b.packed, chunkSize)))
	}
	b.chunks[len(b.chunks)-1] = append(b.chunks[len(b.chunks)-1], p.notes...)
	b.pending, b.packed, b.notesIn, p.notes = append(b.pending, p), b.packed+len(p.notes), b.notesIn+p.lineNotes, nil
	return record
}

func addEach[From, Row any](table *sections.Table[Row], all []From, rowOf func(int, From) Row) span {
	first := table.Len()
	for i, one := range all {
		table.Add(rowOf(i, one))
	}
	return since(table, first)
}

func (b *segmentBuilder) addDetails(row *recordRow, entry *Entry) {
	row.Parts = addEach(&b.parts, entry.Parts, func(_ int, p midi.Part) partRow { return partRow{b.name(p.Name), uint32(p.Program)} })
	row.Bars = addEach(&b.bars, entry.Bars, func(_ int, r midi.BarRun) barRow {
		return barRow{r.Start, r.Length, uint32(r.Number), uint32(r.Beats)}
	})
	row.Metres = addEach(&b.metres, entry.Metres, func(_ int, m midi.Metre) metreRow {
		return metreRow{m.Start, uint32(m.Beats), uint32(m.Unit)}
	})
	for _, number := range entry.Numbering {
		b.numbers.Add(barNumberRow{uint32(b.records.Len()), int32(number.Bar), int32(number.Printed)})
	}
	words := b.strings.Len()
	row.Texts = addEach(&b.texts, entry.Text, func(_ int, text string) span {
		return span{b.strings.put(text + "\n").First, uint32(len(text))}
	})
	row.Lyrics = addEach(&b.lyrics, entry.Lyrics, func(_ int, s midi.Syllable) syllableRow {
		return syllableRow{s.Start, b.strings.put(s.Text)}
	})
	row.Words = since(&b.strings.Table, words)
}

// finish builds the tree and lays out the notes.
func (b *segmentBuilder) finish() (err error) {
	scores := make([]*tree.Score, len(b.pending))
	for i, p := range b.pending {
		p.seeded.FirstSlot, scores[i] = p.runs[0].firstSlot(), &p.seeded
	}
	if b.tree, err = tree.Build(scores); err != nil {
		return err
	}
	b.blocks.Add(blockRow{Offset: uint32(b.packed)})
	b.notes, b.pending, b.chunks = sections.TableOf(slices.Concat(append(b.chunks, make([]byte, packing.Slack))...)), nil, nil
	return nil
}
