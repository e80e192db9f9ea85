package catalog

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"slices"
	"unsafe"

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

// Entry is all that a catalog keeps of one file.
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

// NoteCount returns the number of notes in all the lines.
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

// placed is a note of a part.
type placed struct {
	rank uint32 // its pitch, and below that its length
	part uint16
}

// AllNotes returns every note of the score, by onset.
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
