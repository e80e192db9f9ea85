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

	flagDescriptor = 0x8
	descriptorSize = 16
)

var little = binary.LittleEndian

func (u *unpacker) zip(path string, source *bufio.Reader) error {
	names, decoder := make(nameCounts), newNameDecoder(nil)
	inflater, buffer := flate.NewReader(source), bufio.NewReader(nil)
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

func readLocalHeader(source io.Reader) (_ *zip.FileHeader, ok bool) {
	const zip64Field = 0x0001
	var fixed [30]byte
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

func (m *describedMember) Read(p []byte) (int, error) {
	const longDescriptorSize, lookAhead = 24, 26
	if m.ended {
		return 0, io.EOF
	}
	ahead, _ := m.source.Peek(min(len(p)+lookAhead, max(m.source.Buffered(), lookAhead)))
	if len(ahead) < lookAhead {
		return 0, io.ErrUnexpectedEOF
	}
	if string(ahead[:4]) == descriptorTag && little.Uint32(ahead[8:]) == m.passed {
		m.header.CRC32, m.ended = little.Uint32(ahead[4:]), true
		size := longDescriptorSize
		if next := string(ahead[descriptorSize:][:4]); next == memberTag || next == directoryTag {
			size = descriptorSize
		}
		_, _ = m.source.Discard(size) // it has been peeked at
		return 0, io.EOF
	}
	plain := len(ahead) - len(descriptorTag)
	if next := bytes.Index(ahead[1:], []byte(descriptorTag)); next >= 0 {
		plain = next + 1
	}
	n, err := m.source.Read(p[:min(len(p), plain)])
	m.passed += uint32(n)
	return n, err
}
