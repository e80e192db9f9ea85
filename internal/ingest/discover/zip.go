package discover

import (
	"archive/zip"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"unicode/utf8"

	"melodyfind/internal/support/charset"
	"melodyfind/midi"
)

var errBadArchive = errors.New("not a zip archive, or a damaged one")

// zipOnDisk goes by a zip file's directory, and so reads only the members that are wanted.
func (u *unpacker) zipOnDisk(path string, file io.ReaderAt, size int64) error {
	rationed := &rationedReader{ReaderAt: file, left: maxDirectorySize}
	archive, err := zip.NewReader(rationed, size)
	switch {
	case rationed.left < 0:
		return errTooManyMembers
	case err != nil && !errors.Is(err, zip.ErrInsecurePath):
		return errBadArchive
	}
	rationed.left = allowanceFor(size) // members may overlap
	names, decoder := make(nameCounts), newNameDecoder(archive.File)
	var paths []string
	var wanted []*zip.File
	var expanded uint64
	for _, entry := range archive.File {
		if inner, ok := u.admit(path, decoder.name(&entry.FileHeader), names); ok {
			if paths, wanted = append(paths, inner), append(wanted, entry); !IsArchive(inner) && entry.UncompressedSize64 <= midi.MaxFileSize {
				expanded += entry.UncompressedSize64
			}
		}
	}
	if expanded > uint64(u.readable) {
		return errExpandsTooFar
	}
	for i := 0; i < len(wanted) && u.stopped == nil; i++ {
		if err := unreadable(&wanted[i].FileHeader); err != nil {
			u.skip(paths[i], err)
		} else if source, err := wanted[i].Open(); err != nil {
			u.skip(paths[i], errBadMember)
		} else {
			u.following = len(wanted) - i - 1
			u.deliver(paths[i], u.content(paths[i], source, int64(wanted[i].UncompressedSize64)))
			source.Close()
		}
	}
	return nil
}

// unreadable says why a member's data cannot be had, if so.
func unreadable(entry *zip.FileHeader) error {
	const encrypted = 0x1
	switch {
	case entry.Mode()&fs.ModeSymlink != 0:
		return errNotRegular
	case entry.Flags&encrypted != 0:
		return errors.New("it is protected by a password")
	case entry.Method != zip.Store && entry.Method != zip.Deflate:
		return fmt.Errorf("zip compression method %d is not supported; unpack the archive first", entry.Method)
	}
	return nil
}

// rationedReader bounds the memory of archive/zip, which keeps all that it reads of a directory.
type rationedReader struct {
	io.ReaderAt
	left int64
}

func (r *rationedReader) ReadAt(p []byte, offset int64) (int, error) {
	if r.left -= int64(len(p)); r.left < 0 {
		return 0, errTooManyMembers
	}
	return r.ReaderAt.ReadAt(p, offset)
}

// nameDecoder reads the names of one zip file. By the specification they are CP437 unless marked as UTF-8,
// but many programs write UTF-8 unmarked, or their own country's code page. Those are taken where they are plain to see.
type nameDecoder struct{ usual *charset.Encoding }

// newNameDecoder learns from the entries, if they are known beforehand.
func newNameDecoder(entries []*zip.File) *nameDecoder {
	const enough = 1024 // bytes
	var sample []byte
	for _, entry := range entries {
		if len(sample) < enough && !utf8.ValidString(entry.Name) {
			sample = append(append(sample, entry.Name...), ' ')
		}
	}
	d := &nameDecoder{charset.DOS}
	if len(sample) > 0 {
		d.learn(sample)
	}
	return d
}

func (d *nameDecoder) learn(raw []byte) {
	if encoding, sure := charset.Detect(raw, d.usual); sure && encoding != charset.UTF8 {
		d.usual = encoding
	}
}

func (d *nameDecoder) name(header *zip.FileHeader) string {
	const unicodePathField, version, flagUTF8 = 0x7075, 1, 0x800
	raw := []byte(header.Name)
	// The field's checksum shows whether a program that does not know it has renamed the member since.
	field := extraField(header.Extra, unicodePathField)
	if len(field) > 5 && field[0] == version && little.Uint32(field[1:]) == crc32.ChecksumIEEE(raw) && utf8.Valid(field[5:]) {
		return string(field[5:])
	}
	if utf8.Valid(raw) && (header.Flags&flagUTF8 != 0 || charset.IsUTF8(raw)) {
		return header.Name
	}
	d.learn(raw)
	return d.usual.Decode(raw)
}

// extraField returns the body of one of a member's optional fields, or nil.
func extraField(extra []byte, id uint16) []byte {
	for len(extra) >= 4 {
		end := 4 + int(little.Uint16(extra[2:]))
		if end > len(extra) {
			break
		}
		if little.Uint16(extra) == id {
			return extra[4:end]
		}
		extra = extra[end:]
	}
	return nil
}
