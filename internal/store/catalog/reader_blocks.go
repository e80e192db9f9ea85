package catalog

import (
	"slices"

	"melodyfind/internal/store/packing"
	"melodyfind/pitch"
)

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
