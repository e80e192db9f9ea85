package catalog

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"strings"

	"melodyfind/internal/store/sections"
	"melodyfind/internal/support/num"
	"melodyfind/internal/support/oserr"
	"melodyfind/internal/support/parallel"
)

// MaxNotes is the most notes in the lines of one catalog. Searches pack a slot into 40 bits, and a line takes more slots than it has notes.
const MaxNotes = min(100_000_000_000, math.MaxInt/4)

// ErrTooLarge is the error for a collection beyond MaxNotes, or whose paths take over 4 GiB.
var ErrTooLarge = errors.New("the collection is too large for one index; split it over several")

// Writer takes the files of an Update. It writes a segment whenever it holds as much as can be built within the limit on memory.
type Writer struct {
	ctx    context.Context
	old    *Catalog
	limits limits
	file   io.WriterAt
	end    uint64

	segments  []segmentRow
	placeOf   []int // of each old segment among those, or -1
	builder   segmentBuilder
	files     []listedFile
	firstWith map[fingerprint]string // the least path so far
	notes     uint64
}

type listedFile struct {
	Source
	fingerprint     fingerprint
	notes           uint32
	segment, record int32
	old             int32 // its number in the old state, or -1 once it has a new record
	seeded          bool
}

func (u *Update) write(ctx context.Context, file io.WriterAt, offset uint64, p plan) (manifest sections.Extent, err error) {
	w := &Writer{ctx: ctx, old: u.Old, limits: cmp.Or(u.limits, usualLimits), file: file, end: offset, firstWith: map[fingerprint]string{}}
	for i, retained := range p.retained {
		if w.placeOf = append(w.placeOf, -1); retained {
			w.placeOf[i], w.segments = len(w.segments), append(w.segments, u.Old.loaded[i].segmentRow)
		}
	}
	for _, file := range u.Kept {
		w.Keep(file)
	}
	origins, err := u.Fill(w)
	if err != nil {
		return manifest, err
	}
	if err := w.carryOver(); err != nil {
		return manifest, err
	}
	if err := w.flush(); err != nil {
		return manifest, err
	}
	for i, place := range w.placeOf {
		if place >= 0 && p.anew {
			if w.segments[place].Extent, err = w.copySegment(i); err != nil {
				return manifest, err
			}
		}
	}
	return w.writeManifest(origins)
}

// Keep carries a file of the old state over, as Update.Kept does.
func (w *Writer) Keep(file int) {
	row := w.old.files.At(file)
	kept := listedFile{
		Source: w.old.Source(file), fingerprint: row.Fingerprint, notes: row.Notes,
		segment: int32(w.placeOf[row.Segment]), record: int32(row.Record), old: int32(file), seeded: int(row.Original) == file,
	}
	w.isFirst(kept.fingerprint, kept.Path)
	w.files, w.notes = append(w.files, kept), w.notes+uint64(kept.notes)
}

// isFirst notes a file, and reports whether it comes before all its copies so far.
func (w *Writer) isFirst(notes fingerprint, path string) bool {
	if first, seen := w.firstWith[notes]; seen && first < path {
		return false
	}
	w.firstWith[notes] = path
	return true
}

// Add takes over a new file. Copies cost least if files come in order of path.
func (w *Writer) Add(p *Prepared) error {
	if w.notes += uint64(p.lineNotes); w.notes > MaxNotes {
		return ErrTooLarge
	}
	w.files = append(w.files, listedFile{})
	return w.record(&w.files[len(w.files)-1], p)
}

func (w *Writer) record(file *listedFile, p *Prepared) error {
	*file = listedFile{Source: p.entry.Source, fingerprint: p.fingerprint, notes: uint32(p.lineNotes), segment: int32(len(w.segments)), old: -1}
	file.seeded = w.isFirst(p.fingerprint, file.Path)
	file.record = int32(w.builder.add(p, file.seeded))
	// The list of files is in memory all the while, and takes room from the segments.
	const eachFile = 700 // bytes
	if w.builder.memory < max(w.limits.memory-eachFile*len(w.files), w.limits.memory/8) {
		return nil
	}
	return w.flush()
}

// carryOver gives a new record to each kept file whose segment does not stay, or that is no longer a copy.
func (w *Writer) carryOver() error {
	slices.SortFunc(w.files, func(a, b listedFile) int { return strings.Compare(a.Path, b.Path) })
	var files []*listedFile
	for i := range w.files {
		if file := &w.files[i]; file.old >= 0 && (file.segment < 0 || !file.seeded && w.firstWith[file.fingerprint] == file.Path) {
			files = append(files, file)
		}
	}
	const filesMapped = 500 // whose pages are let go of together
	entryAt := func(i int) Entry {
		if i%filesMapped == 0 {
			w.old.storage.release()
		}
		return w.old.Entry(int(files[i].old))
	}
	return w.prepareEach(len(files), entryAt, func(i int, p *Prepared) error { return w.record(files[i], p) })
}

// prepareEach prepares some entries on every core. entryAt and take are called in order, on the calling goroutine.
func (w *Writer) prepareEach(count int, entryAt func(int) Entry, take func(int, *Prepared) error) (err error) {
	const ahead = 64
	taken := 0
	parallel.InOrder(ahead, func(submit func(func() *Prepared)) {
		for i := 0; i < count && err == nil && w.ctx.Err() == nil; i++ {
			entry := entryAt(i)
			submit(func() *Prepared { return Prepare(entry) })
		}
	}, func(p *Prepared) {
		if taken++; err == nil {
			err = take(taken-1, p)
		}
	})
	return cmp.Or(err, w.ctx.Err())
}

// flush builds and writes the segment that has been gathered.
func (w *Writer) flush() error {
	b := w.builder
	if w.builder = (segmentBuilder{}); b.records.Len() == 0 {
		return nil
	}
	// Building has no effect but its result, so it is left to run out if the context ends.
	done := make(chan error, 1)
	go func() { done <- b.finish() }()
	select {
	case err := <-done:
		if err != nil {
			return err
		}
	case <-w.ctx.Done():
		return w.ctx.Err()
	}
	extent, err := w.writeVolume(func(to io.Writer) error { return sections.WriteTables(to, FormatVersion, b.bindings()) })
	w.segments = append(w.segments, segmentRow{Extent: extent, Notes: uint64(b.notesIn), Records: uint32(b.records.Len())})
	return err
}

func (w *Writer) writeVolume(write func(io.Writer) error) (sections.Extent, error) {
	const bufferSize = 64 << 10
	at := io.NewOffsetWriter(w.file, int64(w.end))
	buffered := bufio.NewWriterSize(at, bufferSize)
	err := cmp.Or(w.ctx.Err(), write(buffered), buffered.Flush())
	length, _ := at.Seek(0, io.SeekCurrent)
	extent := sections.Extent{Offset: w.end, Length: uint64(length)}
	w.end = extent.End()
	return extent, oserr.Cause(err)
}

// copySegment copies an old segment as it is, checksums and all, so damage to it stays plain to see.
func (w *Writer) copySegment(segment int) (sections.Extent, error) {
	const stride = 32 << 20
	from := w.old.loaded[segment].Extent
	return w.writeVolume(func(to io.Writer) error {
		for piece := range slices.Chunk(w.old.storage.bytes[from.Offset:from.End()], stride) {
			if _, err := to.Write(piece); err != nil {
				return err
			}
			w.old.storage.release()
		}
		return nil
	})
}

func (w *Writer) writeManifest(origins Origins) (sections.Extent, error) {
	var m manifest
	source := func(s Source) sourceRow {
		return sourceRow{Size: s.Size, Stamp: s.Stamp, Path: m.strings.put(s.Path), Revision: s.Revision}
	}
	summary := summaryRow{Notes: w.notes, Home: m.strings.put(origins.Home)}
	firstOwner, listed := make([]int, len(w.segments)), make([]uint32, len(w.segments))
	for i, segment := range w.segments {
		firstOwner[i] = m.owners.Len()
		m.owners.Add(slices.Repeat([]uint32{noFile}, int(segment.Records))...)
	}
	lastWith := make(map[fingerprint]uint32, len(w.firstWith))
	m.files.Grow(len(w.files))
	for i, file := range w.files {
		row := fileRow{sourceRow: source(file.Source), Fingerprint: file.fingerprint, Segment: uint32(file.segment), Record: uint32(file.record), Original: uint32(i)}
		row.Notes = file.notes
		listed[file.segment]++
		if last, isCopy := lastWith[file.fingerprint]; isCopy {
			row.Original, m.files.At(int(last)).NextCopy = m.files.At(int(last)).Original, uint32(i)
			w.segments[file.segment].Retired |= uint32(num.Bit(file.seeded))
		} else {
			*m.owners.At(firstOwner[file.segment] + int(file.record)) = uint32(i)
			summary.Distinct, summary.Searched = summary.Distinct+1, summary.Searched+uint64(file.notes)
		}
		lastWith[file.fingerprint] = uint32(i)
		m.files.Add(row)
	}
	for i := range w.segments {
		if listed[i] < w.segments[i].Records {
			w.segments[i].Retired = 1 // it has records of files that are gone
		}
	}
	m.summary.Add(summary)
	m.segments.Add(w.segments...)
	origins.Sort()
	addEach(&m.roots, origins.Roots, func(_ int, path string) span { return m.strings.put(path) })
	addEach(&m.excluded, origins.Excluded, func(_ int, path string) span { return m.strings.put(path) })
	addEach(&m.skips, origins.Skips, func(_ int, skip Skip) skipRow { return skipRow{source(skip.Source), m.strings.put(skip.Reason)} })
	addEach(&m.bundles, origins.Bundles, func(_ int, bundle Source) sourceRow { return source(bundle) })
	if uint64(m.strings.Len()) > math.MaxUint32 {
		return sections.Extent{}, ErrTooLarge
	}
	return w.writeVolume(func(to io.Writer) error { return sections.WriteTables(to, FormatVersion, m.bindings()) })
}
