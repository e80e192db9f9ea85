// Package sections is the container of an index file: a versioned header, then named, checksummed,
// aligned arrays that are used in place. docs/index-format.md describes the bytes.
package sections

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"unsafe"
)

const (
	magic       = "melodyfind-index"
	alignment   = 64
	maxSections = 1024
)

var (
	ErrNotIndex = errors.New("not a melodyfind index")
	ErrDamaged  = errors.New("the index is damaged")
	ErrNewer    = errors.New("the index was written by a newer melodyfind")

	errBigEndian = errors.New("index files need a little-endian processor")
	castagnoli   = crc32.MakeTable(crc32.Castagnoli)
)

type header struct {
	Magic    [len(magic)]byte
	Version  uint32
	Sections uint32
}

type tableRow struct {
	Name     [12]byte
	Checksum uint32 // of the section and the padding before it
	Length   uint64
}

// Section is one named array.
type Section struct {
	Name string
	Data []byte
}

func paddingAfter(offset uint64) uint64 { return -offset % alignment }

func tableEnd(sections int) int {
	return binary.Size(header{}) + sections*binary.Size(tableRow{}) + crc32.Size
}

func isBigEndian() bool { return binary.NativeEndian.Uint16([]byte{0, 1}) == 1 }

// Write writes a whole file.
func Write(w io.Writer, version uint32, sections []Section) error {
	if isBigEndian() {
		return errBigEndian
	}
	var zeros [alignment]byte
	var pieces [][]byte
	table := make([]tableRow, len(sections))
	offset := uint64(tableEnd(len(sections)))
	for i, section := range sections {
		padding := zeros[:paddingAfter(offset)]
		copy(table[i].Name[:], section.Name)
		table[i].Length = uint64(len(section.Data))
		table[i].Checksum = crc32.Update(crc32.Checksum(padding, castagnoli), castagnoli, section.Data)
		pieces = append(pieces, padding, section.Data)
		offset += uint64(len(padding) + len(section.Data))
	}
	head, err := binary.Append(nil, binary.LittleEndian, header{[len(magic)]byte([]byte(magic)), version, uint32(len(sections))})
	if err == nil {
		head, err = binary.Append(head, binary.LittleEndian, table)
	}
	if err != nil {
		return err
	}
	head = binary.LittleEndian.AppendUint32(head, crc32.Checksum(head, castagnoli))
	for _, piece := range append([][]byte{head}, pieces...) {
		if _, err := w.Write(piece); err != nil {
			return err
		}
	}
	return nil
}

// File is a parsed header over the bytes of a file.
type File struct {
	Version  uint32
	sections []stored
}

type stored struct {
	Section
	padded   []byte
	checksum uint32
}

// Parse checks the header and the file's length. It reads nothing of the sections themselves.
func Parse(data []byte, newestVersion uint32) (*File, error) {
	head, table, err := parseTable(data, newestVersion)
	if err != nil {
		return nil, err
	}
	file := &File{Version: head.Version}
	offset := uint64(tableEnd(len(table)))
	for _, row := range table {
		start := offset + paddingAfter(offset)
		if size := uint64(len(data)); start > size || row.Length > size-start {
			return nil, errCutOff
		}
		end := start + row.Length
		name := string(bytes.TrimRight(row.Name[:], "\x00"))
		file.sections = append(file.sections, stored{Section{name, data[start:end:end]}, data[offset:end], row.Checksum})
		offset = end
	}
	if offset != uint64(len(data)) {
		return nil, fmt.Errorf("%w: there are bytes after its end", ErrDamaged)
	}
	return file, nil
}

var errCutOff = fmt.Errorf("%w: it is cut off", ErrDamaged)

func parseTable(data []byte, newestVersion uint32) (head header, table []tableRow, err error) {
	if known := min(len(data), len(magic)); known == 0 || string(data[:known]) != magic[:known] {
		return head, nil, ErrNotIndex
	}
	if isBigEndian() {
		return head, nil, errBigEndian
	}
	headSize, err := binary.Decode(data, binary.LittleEndian, &head)
	if err != nil {
		return head, nil, errCutOff
	}
	// A later format may lay out all the rest differently, so this comes before the checksum.
	if head.Version > newestVersion {
		return head, nil, fmt.Errorf("%w (format %d; this one reads up to %d)", ErrNewer, head.Version, newestVersion)
	}
	end := tableEnd(int(min(head.Sections, maxSections)))
	if end > len(data) {
		return head, nil, errCutOff
	}
	summed := data[:end-crc32.Size]
	if head.Sections > maxSections || crc32.Checksum(summed, castagnoli) != binary.LittleEndian.Uint32(data[len(summed):]) {
		return head, nil, fmt.Errorf("%w: its header fails its checksum", ErrDamaged)
	}
	table = make([]tableRow, head.Sections)
	_, err = binary.Decode(data[headSize:], binary.LittleEndian, table)
	return head, table, err
}

// Verify reads every section and checks it against its checksum.
func (f *File) Verify() error {
	for _, section := range f.sections {
		if crc32.Checksum(section.padded, castagnoli) != section.checksum {
			return fmt.Errorf("%w: section %q fails its checksum", ErrDamaged, section.Name)
		}
	}
	return nil
}

// Array ties a section's name to a slice, for writing it and for reading it back.
type Array interface {
	Section() Section
	Load(*File) error
}

// Bind makes an Array of a slice. T must hold only numbers, and have no padding between them.
func Bind[T any](name string, values *[]T) Array { return binding[T]{name, values} }

type binding[T any] struct {
	name   string
	values *[]T
}

func (b binding[T]) size() int {
	var one T
	return int(unsafe.Sizeof(one))
}

func (b binding[T]) Section() Section {
	return Section{b.name, unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(*b.values))), len(*b.values)*b.size())}
}

// Load points the slice into the file.
func (b binding[T]) Load(f *File) error {
	for _, section := range f.sections {
		if section.Name != b.name || len(section.Data)%b.size() != 0 {
			continue
		}
		*b.values = nil
		if len(section.Data) > 0 {
			*b.values = unsafe.Slice((*T)(unsafe.Pointer(&section.Data[0])), len(section.Data)/b.size())
		}
		return nil
	}
	return fmt.Errorf("%w: it has no section %q", ErrDamaged, b.name)
}
