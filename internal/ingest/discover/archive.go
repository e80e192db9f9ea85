package discover

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"melodyfind/midi"
)

// Limits on one archive. Real MIDI packs to about a quarter of its size.
const (
	maxMembers       = 500_000
	maxDirectorySize = 64 << 20
	maxExpandedSize  = 32 << 30
	maxExpansion     = 100      // times the archive's size,
	freeExpansion    = 64 << 20 // beyond this many bytes
)

var (
	errTooManyMembers = fmt.Errorf("the archive lists more than the limit of %d files or %d MiB of names", maxMembers, maxDirectorySize>>20)
	errExpandsTooFar  = fmt.Errorf("the archive expands beyond the limit of %d times its size or %d GiB", maxExpansion, maxExpandedSize>>30)
	errBadArchive     = errors.New("not a zip archive, or a damaged one")
)

// member says where a file's bytes lie, so that reading it does not parse the archive again.
type member struct {
	archive        string
	offset, length int64
	deflated       bool
}

// archive lists the MIDI members of a zip file.
func (w *walker) archive(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	entries, err := readDirectory(file, info.Size())
	if err != nil {
		return err
	}
	names := make(nameCounts)
	for _, entry := range entries {
		if name, ok := memberName(entry.Name); ok && isWanted(name) && w.ctx.Err() == nil {
			w.member(path, join(path, names.unique(name)), entry)
		}
	}
	return nil
}

func (w *walker) member(archive, path string, entry *zip.File) {
	const encrypted = 0x1
	switch {
	case isArchiveName(path):
		w.skip(path, "an archive inside an archive is not opened")
	case entry.Mode()&fs.ModeSymlink != 0:
		w.skip(path, errNotRegular.Error())
	case entry.Flags&encrypted != 0:
		w.skip(path, "it is protected by a password")
	case entry.Method != zip.Store && entry.Method != zip.Deflate:
		w.skip(path, fmt.Sprintf("zip compression method %d is not supported; unpack the archive first", entry.Method))
	case isTooLarge(entry):
		w.skip(path, errTooLarge.Error())
	default:
		offset, err := entry.DataOffset()
		if err != nil {
			w.unreachable(path, errBadMember)
			return
		}
		w.Files = append(w.Files, File{
			Path: path, Size: int64(entry.UncompressedSize64), Stamp: int64(entry.CRC32),
			member: &member{archive, offset, int64(entry.CompressedSize64), entry.Method == zip.Deflate},
		})
	}
}

func isTooLarge(entry *zip.File) bool {
	return entry.UncompressedSize64 > midi.MaxFileSize || entry.CompressedSize64 > 2*midi.MaxFileSize
}

// readDirectory checks the limits on what an archive declares. Reader holds each member to its declared size.
func readDirectory(file io.ReaderAt, size int64) ([]*zip.File, error) {
	source := &rationedReader{ReaderAt: file, left: maxDirectorySize}
	archive, err := zip.NewReader(source, size)
	switch {
	case source.left < 0:
		return nil, errTooManyMembers
	case errors.As(err, new(*fs.PathError)):
		return nil, err
	case err != nil && !errors.Is(err, zip.ErrInsecurePath):
		return nil, errBadArchive
	case len(archive.File) > maxMembers:
		return nil, errTooManyMembers
	}
	source.left = maxDirectorySize // for the members' own headers
	var expanded int64
	for _, entry := range archive.File {
		if name, _ := memberName(entry.Name); isMIDIName(name) && !isTooLarge(entry) {
			expanded += int64(max(entry.UncompressedSize64, entry.CompressedSize64))
		}
	}
	if expanded > min(maxExpandedSize, freeExpansion+maxExpansion*size) {
		return nil, errExpandsTooFar
	}
	return archive.File, nil
}

// rationedReader bounds the memory of archive/zip, which keeps all that it reads of a directory.
type rationedReader struct {
	io.ReaderAt
	left int
}

func (r *rationedReader) ReadAt(p []byte, offset int64) (int, error) {
	if r.left -= len(p); r.left < 0 {
		return 0, errTooManyMembers
	}
	return r.ReaderAt.ReadAt(p, offset)
}

// enclosingArchive finds the zip file that a path leads into.
func enclosingArchive(path string) (archive string, ok bool) {
	for parent := filepath.Dir(path); parent != path; path, parent = parent, filepath.Dir(parent) {
		if info, err := os.Stat(parent); err == nil {
			return parent, info.Mode().IsRegular() && isArchiveName(parent)
		}
	}
	return "", false
}

// within lists the part of an archive that lies at or under path.
func (w *walker) within(archive, path string) error {
	if err := w.archive(archive); err != nil {
		return err
	}
	w.Files = slices.DeleteFunc(w.Files, func(f File) bool { return !Contains(path, f.Path) })
	w.Skipped = slices.DeleteFunc(w.Skipped, func(s Skip) bool { return !Contains(path, s.Path) })
	w.Unreachable = slices.DeleteFunc(w.Unreachable, func(p string) bool { return !Contains(path, p) })
	if len(w.Files)+len(w.Skipped) == 0 {
		return fs.ErrNotExist
	}
	return nil
}
