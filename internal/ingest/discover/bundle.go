package discover

import (
	"archive/tar"
	"bufio"
	"cmp"
	"compress/bzip2"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"strings"
	"syscall"

	"melodyfind/internal/support/oserr"
)

// Limits on one archive. Real MIDI packs to about a quarter of its size.
const (
	maxMembers       = 500_000
	maxDirectorySize = 64 << 20
	maxExpandedSize  = 32 << 30
	maxExpansion     = 100      // times the archive's size,
	freeExpansion    = 64 << 20 // beyond this many bytes
	maxDepth         = 4        // archives one within another, not counting a zip file on disk
)

func allowanceFor(archiveSize int64) int64 {
	return min(maxExpandedSize, freeExpansion+maxExpansion*min(archiveSize, maxExpandedSize))
}

var (
	errTooManyMembers = fmt.Errorf("the archive lists more than the limit of %d files or %d MiB of names", maxMembers, maxDirectorySize>>20)
	errExpandsTooFar  = fmt.Errorf("the archive expands beyond the limit of %d times its size or %d GiB", maxExpansion, maxExpandedSize>>30)
	errTooDeep        = fmt.Errorf("archives lie within each other beyond the limit of %d", maxDepth)
	errBadBundle      = errors.New("the archive is damaged or cut off")
	errBadMember      = errors.New("its data in the archive is damaged")
)

// Unpack reads a bundle in one pass, with the archives inside it, and calls visit for each file of scores at or
// under bundle.Path. An error from visit ends the pass and is returned. If the bundle is
// damaged or over a limit, the files before that point have been visited.
func Unpack(ctx context.Context, bundle File, visit func(member File) error) (skipped []Skip, err error) {
	file, err := os.Open(bundle.archive)
	if err != nil {
		return nil, oserr.Cause(err)
	}
	defer file.Close()
	u := &unpacker{ctx: ctx, only: bundle.Path, visit: visit, inflatable: allowanceFor(bundle.Size), readable: allowanceFor(bundle.Size)}
	if isZipName(bundle.archive) {
		err = u.zipOnDisk(bundle.archive, disk{file, u}, bundle.Size)
	} else {
		err = u.archive(bundle.archive, io.NewSectionReader(disk{file, u}, 0, bundle.Size))
	}
	if err = cmp.Or(u.stopped, err); err == nil && !u.found && bundle.Path != bundle.archive {
		err = fs.ErrNotExist
	}
	return u.skipped, err
}

type unpacker struct {
	ctx       context.Context
	only      string
	visit     func(File) error
	skipped   []Skip
	found     bool
	following int // see File
	// stopped ends the whole pass, whereas damage ends only the archive that it is in.
	stopped error
	// What is left of the limits on the bytes that decompressors give, and that wanted members hold.
	inflatable, readable  int64
	depth, members, names int
}

// disk stops a pass whose file cannot be read, which is not to be taken for damage, or that has been cancelled.
type disk struct {
	file *os.File
	*unpacker
}

func (d disk) ReadAt(p []byte, offset int64) (int, error) {
	n, err := d.file.ReadAt(p, offset)
	if errors.As(err, new(syscall.Errno)) {
		d.stop(oserr.Cause(err))
	}
	return n, cmp.Or(d.stop(d.ctx.Err()), err)
}

// meter stops a pass that has used up a limit, or has been cancelled.
type meter struct {
	io.Reader
	*unpacker
	left *int64
}

func (m *meter) Read(p []byte) (int, error) {
	n, err := m.Reader.Read(p)
	if *m.left -= int64(n); *m.left < 0 {
		m.stop(errExpandsTooFar)
	}
	if m.stop(m.ctx.Err()) != nil {
		return 0, m.stopped
	}
	return n, err
}

// stop keeps the first cause, and returns it.
func (u *unpacker) stop(cause error) error {
	u.stopped = cmp.Or(u.stopped, cause)
	return u.stopped
}

func (u *unpacker) inflated(decompressor io.Reader) io.Reader {
	return &meter{decompressor, u, &u.inflatable}
}

// archive goes by the content, as browsers and servers often change a file's compression and keep its name.
func (u *unpacker) archive(path string, source io.Reader) error {
	const bufferSize, tarMagicAt = 64 << 10, 257
	if u.depth == maxDepth {
		return errTooDeep
	}
	u.depth++
	defer func() { u.depth-- }()
	buffered := bufio.NewReaderSize(source, bufferSize)
	peeked, _ := buffered.Peek(tarMagicAt + len("ustar"))
	switch head := string(peeked); {
	case strings.HasSuffix(head, "ustar"): // it starts with a name, which may be anything
	case strings.HasPrefix(head, "PK"):
		return u.zip(path, buffered)
	case strings.HasPrefix(head, "BZh"):
		return u.tar(path, u.inflated(bzip2.NewReader(buffered)))
	case strings.HasPrefix(head, "\x1f\x8b"):
		unzipped, err := gzip.NewReader(buffered)
		if err != nil {
			return errBadBundle
		}
		return u.tar(path, u.inflated(unzipped))
	case isZipName(path):
		return u.zip(path, buffered)
	}
	return u.tar(path, buffered)
}

func (u *unpacker) tar(path string, source io.Reader) error {
	archive, names := tar.NewReader(unending{source}), make(nameCounts)
	for {
		header, err := archive.Next()
		if err == io.EOF {
			// The checksum of a compressed archive comes last.
			if _, err := io.Copy(io.Discard, source); err != nil && !isPadding(err) {
				return errBadBundle
			}
			return nil
		}
		if err != nil && !errors.Is(err, tar.ErrInsecurePath) {
			return errBadBundle
		}
		inner, wanted := u.admit(path, header.Name, names)
		switch {
		case !wanted, header.Typeflag == tar.TypeDir:
		case header.Typeflag == tar.TypeLink, !header.FileInfo().Mode().IsRegular():
			u.skip(inner, errNotRegular)
		default:
			u.deliver(inner, u.content(inner, archive, header.Size))
		}
		if u.stopped != nil {
			return u.stopped
		}
	}
}

// unending makes an error of a tar file that ends before its closing zeros, which archive/tar would take for whole.
type unending struct{ io.Reader }

func (r unending) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if err == io.EOF {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

// isPadding reports whether a decompressor has failed only on bytes after its end, which it takes for another stream.
func isPadding(err error) bool {
	return err == gzip.ErrHeader || err == bzip2.StructuralError("bad magic value in continuation file") || err == io.ErrUnexpectedEOF
}

// admit counts an entry of an archive, and returns its path if it is to be looked at.
func (u *unpacker) admit(archive, entryName string, names nameCounts) (path string, wanted bool) {
	u.members, u.names = u.members+1, u.names+len(entryName)
	if u.members > maxMembers || u.names > maxDirectorySize {
		u.stop(errTooManyMembers)
	}
	name, ok := memberName(entryName)
	if !ok || !isWanted(name) || u.stopped != nil {
		return "", false
	}
	path = join(archive, names.unique(name))
	u.found = u.found || Contains(u.only, path)
	return path, Contains(u.only, path) || IsArchive(name) && Contains(path, u.only)
}

// content returns the bytes of a member, whose size may be unknown and given as 0.
// It returns nil for one that it has skipped, and for an archive, which it has gone through.
func (u *unpacker) content(path string, source io.Reader, size int64) []byte {
	source = &meter{source, u, &u.readable}
	var err error
	switch {
	case unread(path) != nil:
		err = unread(path)
	case IsArchive(path):
		err = u.archive(path, source)
	default:
		var data []byte
		if data, err = readWhole(source, size); err == nil && int64(len(data)) >= size {
			return data
		} else if err != errTooLarge {
			err = errBadMember
		}
	}
	if err != nil {
		u.skip(path, err)
	}
	return nil
}

func (u *unpacker) deliver(path string, data []byte) {
	if data != nil && u.stopped == nil {
		u.stop(u.visit(File{Path: path, Size: int64(len(data)), Stamp: int64(crc32.ChecksumIEEE(data)), Following: u.following, content: data}))
	}
}

func (u *unpacker) skip(path string, cause error) {
	if u.stopped == nil {
		u.skipped = append(u.skipped, Skip{path, cause.Error()})
	}
}
