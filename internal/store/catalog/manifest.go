package catalog

import (
	"io"
	"math"
	"slices"

	"melodyfind/internal/store/sections"
	"melodyfind/internal/support/num"
)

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
