// Package sections holds the containers of an index file. A volume is a versioned header, then named, checksummed,
// aligned arrays that are used in place (this file, and tables.go). A file of format 1 is one volume, and a later one
// is a journal of them (journal.go). docs/design/index-format.md describes the bytes.
package sections

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"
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

	errCutOff    = fmt.Errorf("%w: it is cut off", ErrDamaged)
	errBigEndian = errors.New("index files need a little-endian processor")
	castagnoli   = crc32.MakeTable(crc32.Castagnoli)
	little       = binary.LittleEndian
)

type header struct {
	Magic    [len(magic)]byte
	Version  uint32
	Sections uint32
}

func headerOf(version uint32, sections int) []byte {
	return little.AppendUint32(little.AppendUint32([]byte(magic), version), uint32(sections))
}

type tableRow struct {
	Name     [12]byte
	Checksum uint32 // of the section and the padding before it
	Length   uint64
}

type Section struct {
	Name string
	Data []byte
}

func checksum(data []byte) uint32 { return crc32.Checksum(data, castagnoli) }

func paddingAfter(offset uint64) uint64 { return -offset % alignment }

func tableEnd(sections int) int {
	return binary.Size(header{}) + sections*binary.Size(tableRow{}) + crc32.Size
}

func isBigEndian() bool { return binary.NativeEndian.Uint16([]byte{0, 1}) == 1 }

func Write(w io.Writer, version uint32, sections []Section) error {
	if isBigEndian() {
		return errBigEndian
	}
	var pieces [][]byte
	head, offset := headerOf(version, len(sections)), uint64(tableEnd(len(sections)))
	for _, section := range sections {
		padding := make([]byte, paddingAfter(offset))
		row := tableRow{Checksum: crc32.Update(checksum(padding), castagnoli, section.Data), Length: uint64(len(section.Data))}
		copy(row.Name[:], section.Name)
		head, _ = binary.Append(head, little, row) // its size is fixed
		pieces = append(pieces, padding, section.Data)
		offset += uint64(len(padding) + len(section.Data))
	}
	for _, piece := range slices.Insert(pieces, 0, little.AppendUint32(head, checksum(head))) {
		if _, err := w.Write(piece); err != nil {
			return err
		}
	}
	return nil
}

// Volume is a parsed header over the bytes of a volume.
type Volume struct {
	sections []stored
}

type stored struct {
	Section
	padded   []byte
	checksum uint32
}

// Parse checks the header and the volume's length. It reads nothing of the sections themselves.
func Parse(data []byte, newestVersion uint32) (*Volume, error) {
	head, err := parseHeader(data, newestVersion)
	if err != nil {
		return nil, err
	}
	table := make([]tableRow, min(head.Sections, maxSections))
	offset := uint64(tableEnd(len(table)))
	if offset > uint64(len(data)) {
		return nil, errCutOff
	}
	summed := data[:offset-crc32.Size]
	if head.Sections > maxSections || checksum(summed) != little.Uint32(data[len(summed):]) {
		return nil, ErrFlawedHead
	}
	binary.Decode(data[binary.Size(head):], little, table) // it is all there
	file := &Volume{}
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

func parseHeader(data []byte, newestVersion uint32) (head header, err error) {
	if known := min(len(data), len(magic)); known == 0 || string(data[:known]) != magic[:known] {
		return head, ErrNotIndex
	}
	if isBigEndian() {
		return head, errBigEndian
	}
	if _, err := binary.Decode(data, little, &head); err != nil {
		return head, errCutOff
	}
	// A later format may lay out all the rest differently, so this comes before the checksum.
	if head.Version > newestVersion {
		return head, fmt.Errorf("%w (format %d; this one reads up to %d)", ErrNewer, head.Version, newestVersion)
	}
	return head, nil
}

// Verify reads every section and checks it against its checksum. It calls rest, unless that is nil, every few megabytes.
func (v *Volume) Verify(rest func()) error {
	const stride = 64 << 20
	for _, section := range v.sections {
		sum := uint32(0)
		for piece := range slices.Chunk(section.padded, stride) {
			if sum = crc32.Update(sum, castagnoli, piece); rest != nil && len(piece) > stride/16 {
				rest()
			}
		}
		if sum != section.checksum {
			return failsChecksum(section.Name)
		}
	}
	return nil
}

func failsChecksum(section string) error {
	return fmt.Errorf("%w: section %q fails its checksum", ErrDamaged, section)
}
