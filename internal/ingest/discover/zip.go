package discover

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"melodyfind/midi"
)

var errBadArchive = errors.New("not a zip archive, or a damaged one")

// zipOnDisk goes by a zip file's directory, and so reads only the members that are wanted.
func (u *unpacker) zipOnDisk(path string, file io.ReaderAt, size int64) error {
	entries, err := readDirectory(file, size)
	if err != nil {
		return err
	}
	names, decoder := make(nameCounts), newNameDecoder(entries)
	var paths []string
	var wanted []*zip.File
	var expanded uint64
	for _, entry := range entries {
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

func readDirectory(file io.ReaderAt, size int64) ([]*zip.File, error) {
	source := &rationedReader{ReaderAt: file, left: maxDirectorySize}
	archive, err := zip.NewReader(source, size)
	switch {
	case source.left < 0:
		return nil, errTooManyMembers
	case err != nil && !errors.Is(err, zip.ErrInsecurePath):
		return nil, errBadArchive
	}
	source.left = allowanceFor(size) // members may overlap
	return archive.File, nil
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
