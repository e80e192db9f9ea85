package discover

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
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
	// Of a bundle: its own path, and how many bytes it may expand to.
	bundle    string
	allowance int64
}

func allowanceFor(archiveSize int64) int64 {
	return min(maxExpandedSize, freeExpansion+maxExpansion*min(archiveSize, maxExpandedSize))
}

// archive lists a zip file's members, or any other archive as a bundle.
func (w *walker) archive(path string, info fs.FileInfo) error {
	if isZipName(path) {
		return w.zip(path)
	}
	bundle := plainFile(path, info)
	bundle.member = &member{archive: path, length: info.Size(), bundle: path, allowance: allowanceFor(info.Size())}
	w.Bundles = append(w.Bundles, bundle)
	return nil
}

func (w *walker) zip(path string) error {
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
	names, decoder, firstBundle := make(nameCounts), newNameDecoder(entries), len(w.Bundles)
	for _, entry := range entries {
		if name, ok := memberName(decoder.name(&entry.FileHeader)); ok && isWanted(name) && w.ctx.Err() == nil {
			w.member(path, join(path, names.unique(name)), entry)
		}
	}
	share(allowanceFor(info.Size()), w.Bundles[firstBundle:])
	return nil
}

// share divides an archive's allowance among the bundles in it, by their size.
func share(allowance int64, bundles []File) {
	total := 1.0
	for _, b := range bundles {
		total += float64(b.member.length)
	}
	for _, b := range bundles {
		b.member.allowance = int64(float64(allowance) * float64(b.member.length) / total)
	}
}

func (w *walker) member(archive, path string, entry *zip.File) {
	err := unreadable(&entry.FileHeader)
	switch {
	case err != nil:
	case unread(path) != nil:
		err = unread(path)
	case !IsArchive(path) && isTooLarge(entry):
		err = errTooLarge
	}
	if err != nil {
		w.skip(path, err)
		return
	}
	offset, err := entry.DataOffset()
	if err != nil || max(entry.CompressedSize64, entry.UncompressedSize64) > math.MaxInt64 {
		w.skip(path, errBadMember)
		return
	}
	file := File{
		Path: path, Size: int64(entry.UncompressedSize64), Stamp: int64(entry.CRC32),
		member: &member{archive: archive, offset: offset, length: int64(entry.CompressedSize64), deflated: entry.Method == zip.Deflate},
	}
	if IsArchive(path) {
		file.member.bundle = path
		w.Bundles = append(w.Bundles, file)
	} else {
		w.Files = append(w.Files, file)
	}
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
		if name, _ := memberName(entry.Name); isScoreName(name) && !isTooLarge(entry) {
			expanded += int64(max(entry.UncompressedSize64, entry.CompressedSize64))
		}
	}
	if expanded > allowanceFor(size) {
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

// EnclosingArchive finds the archive on disk that a path leads into.
func EnclosingArchive(path string) (archive string, info fs.FileInfo, ok bool) {
	for parent := filepath.Dir(path); parent != path; path, parent = parent, filepath.Dir(parent) {
		if info, err := os.Stat(parent); err == nil {
			return parent, info, info.Mode().IsRegular() && IsArchive(parent)
		}
	}
	return "", nil, false
}

// keepWithin narrows the listing of an archive to what lies at or under path.
func (w *walker) keepWithin(path string) error {
	for i, bundle := range w.Bundles {
		if Contains(bundle.Path, path) {
			w.Bundles[i].Path = path
		}
	}
	outside := func(f File) bool { return !Contains(path, f.Path) }
	w.Files, w.Bundles = slices.DeleteFunc(w.Files, outside), slices.DeleteFunc(w.Bundles, outside)
	w.Skipped = slices.DeleteFunc(w.Skipped, func(s Skip) bool { return !Contains(path, s.Path) && !Contains(s.Path, path) })
	if len(w.Files)+len(w.Bundles)+len(w.Skipped) == 0 {
		return fs.ErrNotExist
	}
	return nil
}
