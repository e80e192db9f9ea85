package discover

import (
	"archive/zip"
	"bufio"
	"bytes"
	"compress/flate"
	"encoding/binary"
	"hash/crc32"
	"io"
	"math"
)

// A zip file inside another archive cannot be sought in, and may be too large for memory. So it is read by the
// header in front of each member, and not by the directory at its end as archive/zip would.

const (
	memberTag     = "PK\x03\x04"
	descriptorTag = "PK\x07\x08" // after a member whose header could not give its size
	directoryTag  = "PK\x01\x02"
	endTag        = "PK\x05\x06"

	flagDescriptor  = 0x8
	localHeaderSize = 30
)

var little = binary.LittleEndian

func (u *unpacker) zip(path string, source *bufio.Reader) error {
	names, decoder := make(nameCounts), newNameDecoder(nil)
	inflater, buffer := flate.NewReader(source), bufio.NewReader(nil)
	skipPrefix(source)
	for u.stopped == nil {
		if tag, _ := source.Peek(len(memberTag)); string(tag) == directoryTag || string(tag) == endTag {
			return nil
		}
		header, ok := readLocalHeader(source)
		if !ok {
			return errBadBundle
		}
		var packed io.Reader = io.LimitReader(source, int64(header.CompressedSize64))
		if header.Flags&flagDescriptor != 0 {
			packed = &describedMember{source: source, header: header}
		}
		var data []byte
		inner, wanted := u.admit(path, decoder.name(header), names)
		if err := unreadable(header); wanted && err != nil {
			u.skip(inner, err)
		} else if wanted && header.Method == zip.Store {
			data = u.content(inner, packed, int64(header.UncompressedSize64))
		} else if wanted {
			buffer.Reset(packed)
			_ = inflater.(flate.Resetter).Reset(buffer, nil) // it never fails
			data = u.content(inner, u.inflated(inflater), int64(header.UncompressedSize64))
		}
		if _, err := io.Copy(io.Discard, packed); err != nil {
			return errBadBundle
		}
		if data != nil && crc32.ChecksumIEEE(data) != header.CRC32 {
			u.skip(inner, errBadMember)
		} else {
			u.deliver(inner, data)
		}
	}
	return u.stopped
}

// skipPrefix passes over what may come before the first member: the mark of a split archive, or a program that extracts it.
// Such a program has the tags among its constants, so the header must make sense too.
func skipPrefix(source *bufio.Reader) {
	const newestVersion, highestMethod, longestName = 63, 99, 1024
	if tag, _ := source.Peek(len(memberTag)); string(tag) == memberTag || string(tag) == endTag {
		return
	}
	for {
		head, err := source.Peek(localHeaderSize + 1)
		if err != nil {
			return
		}
		if name := little.Uint16(head[26:]); string(head[:4]) == memberTag && head[4] <= newestVersion &&
			little.Uint16(head[8:]) <= highestMethod && name > 0 && name <= longestName && head[localHeaderSize] >= ' ' {
			return
		}
		before, _, _ := bytes.Cut(head[1:], []byte(memberTag[:1]))
		_, _ = source.Discard(1 + len(before)) // it has been peeked at
	}
}

func readLocalHeader(source io.Reader) (_ *zip.FileHeader, ok bool) {
	const zip64Field = 0x0001
	var fixed [localHeaderSize]byte
	if _, err := io.ReadFull(source, fixed[:]); err != nil || string(fixed[:4]) != memberTag {
		return nil, false
	}
	nameLength := int(little.Uint16(fixed[26:]))
	rest := make([]byte, nameLength+int(little.Uint16(fixed[28:])))
	if _, err := io.ReadFull(source, rest); err != nil {
		return nil, false
	}
	header := &zip.FileHeader{
		Name: string(rest[:nameLength]), Extra: rest[nameLength:],
		Flags: little.Uint16(fixed[6:]), Method: little.Uint16(fixed[8:]), CRC32: little.Uint32(fixed[14:]),
	}
	if header.Flags&flagDescriptor != 0 {
		return header, true
	}
	header.CompressedSize64, header.UncompressedSize64 = uint64(little.Uint32(fixed[18:])), uint64(little.Uint32(fixed[22:]))
	if sizes := extraField(header.Extra, zip64Field); len(sizes) >= 16 && max(header.CompressedSize64, header.UncompressedSize64) == math.MaxUint32 {
		header.UncompressedSize64, header.CompressedSize64 = little.Uint64(sizes), little.Uint64(sizes[8:])
	}
	return header, max(header.CompressedSize64, header.UncompressedSize64) <= math.MaxInt64
}

// describedMember reads a member of unknown length. It ends at a descriptor that gives the number of
// bytes before it, and takes the checksum from there.
type describedMember struct {
	source *bufio.Reader
	header *zip.FileHeader
	passed uint32
	ended  bool
}

// A descriptor has a tag or none, then a checksum, and two sizes of four or eight bytes. The next header follows.
var descriptorForms = [...]struct{ tag, size int }{{4, 24}, {0, 20}, {4, 16}, {0, 12}}

func (m *describedMember) Read(p []byte) (int, error) {
	const lookAhead = 24 + len(memberTag)
	if m.ended {
		return 0, io.EOF
	}
	ahead, _ := m.source.Peek(min(len(p)+lookAhead, max(m.source.Buffered(), lookAhead)))
	if len(ahead) < lookAhead {
		return 0, io.ErrUnexpectedEOF
	}
	start, end, sum, found := m.findDescriptor(ahead)
	if !found {
		start = len(ahead) - lookAhead + 1
	} else if start == 0 {
		m.header.CRC32, m.ended = sum, true
		_, _ = m.source.Discard(end) // it has been peeked at
		return 0, io.EOF
	}
	n, err := m.source.Read(p[:min(len(p), start)])
	m.passed += uint32(n)
	return n, err
}

func (m *describedMember) findDescriptor(ahead []byte) (start, end int, sum uint32, found bool) {
	for ; ; end++ {
		next := bytes.Index(ahead[end:], []byte(memberTag[:2]))
		if end += next; next < 0 || end+len(memberTag) > len(ahead) {
			return 0, 0, 0, false
		} else if tag := string(ahead[end:][:len(memberTag)]); tag != memberTag && tag != directoryTag {
			continue
		}
		for _, form := range descriptorForms {
			if start = end - form.size; start >= 0 && string(ahead[start:][:form.tag]) == descriptorTag[:form.tag] &&
				little.Uint32(ahead[start+form.tag+crc32.Size:]) == m.passed+uint32(start) {
				return start, end, little.Uint32(ahead[start+form.tag:]), true
			}
		}
	}
}
