package catalog

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"math"
	"slices"
	"unsafe"

	"melodyfind/internal/store/packing"
	"melodyfind/internal/support/num"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// Source identifies one reading of one version of a file.
type Source struct {
	Path     string
	Size     int64
	Stamp    int64  // changes when the content may have
	Revision uint32 // of the rules by which the file was read
}

type Entry struct {
	Source
	Title     string
	Lines     []Line
	All       Notes       // every note of the score, by onset; empty if its one line has them all
	Parts     []midi.Part // without their notes; none if the file was indexed in format 1
	PartOf    []uint16    // for each note of All; nil if there is at most one part
	Bars      midi.Bars
	Text      []string
	Lyrics    []midi.Syllable
	Metres    []midi.Metre
	Numbering midi.Numbering
}

// Line is one melody of an entry.
type Line struct {
	Name   string
	Role   pitch.Role
	Melody bool
	Notes
}

// Skip is a file that could not be indexed. It is remembered so as not to be parsed again.
type Skip struct {
	Source
	Reason string
}

func (e *Entry) NoteCount() (count int) {
	for _, line := range e.Lines {
		count += line.Len()
	}
	return count
}

// SetParts fills in Parts, All and PartOf from at least one part. The lines must be there already.
func (e *Entry) SetParts(parts []midi.Part) {
	total := 0
	for _, part := range parts {
		e.Parts, total = append(e.Parts, midi.Part{Name: part.Name, Program: part.Program}), total+len(part.Notes)
	}
	if len(parts) == 1 {
		if total > e.Lines[0].Len() {
			e.All = Pack(parts[0].Notes)
		}
		return
	}
	type placed struct {
		rank uint32 // a note's pitch, and below that its length
		part uint16
	}
	// Each key is a note's onset, and its place among all.
	notes, keys := make([]placed, 0, total), make([]uint64, 0, 2*total)
	for i, part := range parts {
		for _, note := range part.Notes {
			onset, length := packTimes(note)
			keys, notes = append(keys, uint64(onset)<<32|uint64(len(notes))), append(notes, placed{uint32(note.Pitch)<<16 | uint32(length), uint16(i)})
		}
	}
	keys = num.SortByTop(keys, keys[total:2*total])
	for from, to := 0, 0; from < total; from = to {
		for to < total && keys[to]>>32 == keys[from]>>32 {
			to++
		}
		// As in pitch.AllNotes, the highest and the longest come first.
		slices.SortStableFunc(keys[from:to], func(a, b uint64) int { return cmp.Compare(notes[uint32(b)].rank, notes[uint32(a)].rank) })
	}
	e.All, e.PartOf = Notes{Pitches: make([]uint8, total), Onsets: make([]uint32, total), Lengths: make([]uint16, total)}, make([]uint16, total)
	for i, key := range keys {
		note := notes[uint32(key)]
		e.All.Onsets[i], e.All.Pitches[i], e.All.Lengths[i], e.PartOf[i] = uint32(key>>32), uint8(note.rank>>16), uint16(note.rank), note.part
	}
}

func (e *Entry) AllNotes() Notes {
	if e.All.Len() == 0 {
		return e.Lines[0].Notes
	}
	return e.All
}

// UnpackParts returns the notes by instrument.
func (e *Entry) UnpackParts() []midi.Part {
	parts := slices.Clone(e.Parts)
	if len(parts) == 1 {
		parts[0].Notes = e.AllNotes().Unpack()
	}
	for i, part := range e.PartOf {
		parts[part].Notes = append(parts[part].Notes, e.All.At(i))
	}
	return parts
}

// fingerprint is the same for copies: files whose lines have the same pitches at the same times. Names, lengths
// of notes and the order of the lines may differ, as they do when a file is saved again.
type fingerprint [16]byte

func (e *Entry) fingerprint() fingerprint {
	hashes := make([][]byte, 0, len(e.Lines)+1)
	for _, line := range e.Lines {
		hashes = append(hashes, line.hash())
	}
	slices.SortFunc(hashes, bytes.Compare)
	sum := sha256.Sum256(bytes.Join(append(hashes, e.All.hash()), nil))
	return fingerprint(sum[:])
}

func (n Notes) hash() []byte {
	hash := sha256.New()
	hash.Write(n.Pitches)
	hash.Write(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(n.Onsets))), 4*len(n.Onsets)))
	return hash.Sum(nil)
}

// Notes is a run of notes, a column for each field.
type Notes struct {
	Pitches []uint8
	Onsets  []uint32 // milliseconds
	Lengths []uint16 // milliseconds up to exactLength, and from there on whole seconds
	Tunes   []uint8  // how much each is the tune, up to pitch.MaxTune; nil if all are, wholly
}

const exactLength = 60_000

func Pack(notes []midi.Note) Notes {
	packed := Notes{Pitches: make([]uint8, len(notes)), Onsets: make([]uint32, len(notes)), Lengths: make([]uint16, len(notes))}
	for i, note := range notes {
		packed.Pitches[i] = note.Pitch
		packed.Onsets[i], packed.Lengths[i] = packTimes(note)
	}
	return packed
}

func packTimes(note midi.Note) (onset uint32, length uint16) {
	onset = uint32(note.Start*1000 + 0.5)
	held := max(int64(note.End*1000+0.5)-int64(onset), 0)
	if held > exactLength {
		held = min(exactLength+(held-exactLength+500)/1000, math.MaxUint16)
	}
	return onset, uint16(held)
}

func (n Notes) Len() int { return len(n.Pitches) }

func (n Notes) Tune(i int) uint8 {
	if n.Tunes == nil {
		return pitch.MaxTune
	}
	return n.Tunes[i]
}

func (n Notes) clone() Notes {
	return Notes{slices.Clone(n.Pitches), slices.Clone(n.Onsets), slices.Clone(n.Lengths), slices.Clone(n.Tunes)}
}

func (n Notes) At(i int) midi.Note {
	length := float64(n.Lengths[i])
	if length > exactLength {
		length = exactLength + (length-exactLength)*1000
	}
	onset := float64(n.Onsets[i])
	return midi.Note{Start: onset / 1000, End: (onset + length) / 1000, Pitch: n.Pitches[i]}
}

func (n Notes) Unpack() []midi.Note {
	notes := make([]midi.Note, n.Len())
	for i := range notes {
		notes[i] = n.At(i)
	}
	return notes
}

// BlockNotes is the most notes that are packed together. Every line starts at a slot that is a multiple of it.
const BlockNotes = packing.MaxValues

func blocksFor(notes int) int { return (notes + BlockNotes - 1) / BlockNotes }

// packBlock appends the notes from one on, as far as a block goes, in four columns: pitches, the waits
// between onsets, lengths, and a mark for each note. Without marks all are plain.
func packBlock[Mark packing.Value](packed []byte, n Notes, from int, marks []Mark, plain Mark) []byte {
	to := min(from+BlockNotes, n.Len())
	var waits [BlockNotes - 1]uint32
	for i := from + 1; i < to; i++ {
		waits[i-from-1] = n.Onsets[i] - n.Onsets[i-1]
	}
	packed = packing.Append(packed, n.Pitches[from:to])
	packed = packing.Append(packed, waits[:to-from-1])
	packed = packing.Append(packed, n.Lengths[from:to])
	if marks == nil {
		return packing.Append(packed, []Mark{plain}) // equal values take the same bytes, however many
	}
	return packing.Append(packed, marks[from:to])
}
