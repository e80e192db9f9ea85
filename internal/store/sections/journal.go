package sections

import (
	"bytes"
	"fmt"
	"io"
)

// A journal is a head and then volumes, which never change once they are written. The head points at the last of them.
// A writer adds volumes after that, and then commits by moving the pointer. The pointer is there twice and moved
// one copy at a time, so a reader always finds a whole one.

// HeadSize is the offset of a journal's first volume.
const HeadSize = 64

type Extent struct {
	Offset, Length uint64
}

func (e Extent) End() uint64 { return e.Offset + e.Length }

// Open parses the volume at an extent of a journal's bytes.
func (e Extent) Open(journal []byte, version uint32) (*Volume, error) {
	if size := uint64(len(journal)); e.Offset > size || e.Length > size-e.Offset || e.Offset%alignment != 0 {
		return nil, errCutOff
	}
	volume, err := Parse(journal[e.Offset:e.End()], version)
	if err != nil {
		return nil, fmt.Errorf("%w: the header of its volume at byte %d is wrong", ErrDamaged, e.Offset)
	}
	return volume, nil
}

type Head struct {
	Version uint32
	Last    Extent // zero in format 1, which is no journal
	Flawed  bool   // one copy of the pointer fails its checksum
}

const (
	pointerSize  = 20
	firstPointer = HeadSize - 2*pointerSize
)

func headOf(version uint32, last Extent) []byte {
	head := little.AppendUint64(little.AppendUint64(headerOf(version, 0), last.Offset), last.Length)
	head = little.AppendUint32(head, checksum(head))
	return append(head, head[firstPointer:]...)
}

// ReadHead reads the head of an index file of any format up to the newest.
func ReadHead(file io.ReaderAt, newestVersion uint32) (head Head, err error) {
	// A pointer that a writer is just moving looks flawed.
	for range 3 {
		if head, err = readHead(file, newestVersion); !head.Flawed {
			break
		}
	}
	return head, err
}

func readHead(file io.ReaderAt, newestVersion uint32) (Head, error) {
	data := make([]byte, HeadSize)
	n, err := file.ReadAt(data, 0)
	if err != nil && err != io.EOF {
		return Head{}, err
	}
	start, err := parseHeader(data[:n], newestVersion)
	head := Head{Version: start.Version}
	if err != nil || head.Version == 1 {
		return head, err
	} else if n < HeadSize {
		return head, errCutOff
	}
	// The first copy is the newer, if they differ.
	for _, at := range [...]int{firstPointer + pointerSize, firstPointer} {
		last := Extent{little.Uint64(data[at:]), little.Uint64(data[at+8:])}
		if want := headOf(head.Version, last); bytes.Equal(want[:firstPointer], data[:firstPointer]) && bytes.Equal(want[at:at+pointerSize], data[at:at+pointerSize]) {
			head.Last = last
		} else {
			head.Flawed = true
		}
	}
	if head.Last == (Extent{}) {
		return head, ErrFlawedHead
	}
	return head, nil
}

// ErrFlawedHead is the error for a head that fails a checksum.
var ErrFlawedHead = fmt.Errorf("%w: its header fails its checksum", ErrDamaged)

// WriteHead finishes a new journal that nobody reads yet.
func WriteHead(file io.WriterAt, version uint32, last Extent) error {
	_, err := file.WriteAt(headOf(version, last), 0)
	return err
}

// Disk is a file that can be written in place.
type Disk interface {
	io.WriterAt
	Sync() error
}

// Commit makes a volume the last of a journal. If it fails, the journal has its old state or the new.
func Commit(file Disk, version uint32, last Extent) error {
	head := headOf(version, last)
	for _, at := range [...]int{firstPointer, firstPointer + pointerSize} {
		if err := file.Sync(); err != nil {
			return err
		}
		if _, err := file.WriteAt(head[at:at+pointerSize], int64(at)); err != nil {
			return err
		}
	}
	return file.Sync()
}
