package catalog

import (
	"hash/maphash"
	"slices"
	"unsafe"

	"melodyfind/midi"
	"melodyfind/pitch"
)

// Source identifies one version of a file.
type Source struct {
	Path  string
	Size  int64
	Stamp int64 // changes when the content may have
}

// Entry is all that a catalog keeps of one file.
type Entry struct {
	Source
	Title string
	Lines []Line
	All   Notes // every note of the score; empty if its one line has them all
	Bars  midi.Bars
}

// Line is one melody of an entry.
type Line struct {
	Name string
	Role pitch.Role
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

// Files are copies when their lines have the same pitches at the same times. Names, lengths
// of notes and the order of the lines may differ, as they do when a file is saved again.

// fingerprints returns a hash of each line, sorted, and then one of all the notes.
// With a random seed, no file can be made to collide with another.
func (e *Entry) fingerprints(seed maphash.Seed) []uint64 {
	hashes := make([]uint64, 0, len(e.Lines)+1)
	for _, line := range e.Lines {
		hashes = append(hashes, line.hash(seed))
	}
	slices.Sort(hashes)
	return append(hashes, e.All.hash(seed))
}

func (n Notes) hash(seed maphash.Seed) uint64 {
	return maphash.Comparable(seed, [2]uint64{maphash.Bytes(seed, n.Pitches), maphash.Bytes(seed, bytesOf(n.Onsets))})
}

func bytesOf[T uint32 | uint64](values []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(T(0))))
}

// findOriginals returns, for each entry, the first one that has the same notes.
func findOriginals(entries []Entry) []int {
	seed := maphash.MakeSeed()
	firstWith := make(map[string]int, len(entries))
	originals := make([]int, len(entries))
	for i := range entries {
		key := string(bytesOf(entries[i].fingerprints(seed)))
		if _, seen := firstWith[key]; !seen {
			firstWith[key] = i
		}
		originals[i] = firstWith[key]
	}
	return originals
}
