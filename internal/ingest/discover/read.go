package discover

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/flate"
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"slices"
	"syscall"

	"melodyfind/internal/support/oserr"
	"melodyfind/midi"
)

var (
	errTooLarge  = fmt.Errorf("larger than the limit of %d MiB", midi.MaxFileSize>>20)
	errBadMember = errors.New("its data in the archive is damaged")
	errMany      = errors.New("it is a folder or an archive; name one file inside it")
)

// Reader reads files one after another into one buffer. Its zero value is ready for use,
// by one goroutine at a time. Its errors do not repeat the file's name.
type Reader struct {
	buffer   []byte
	archive  *os.File // of the last member read
	packed   bufio.Reader
	inflater io.ReadCloser
}

// Read returns a file's bytes, which are valid until the next call.
// A file larger than midi.MaxFileSize is refused unread.
func (r *Reader) Read(f File) ([]byte, error) {
	if f.Size > midi.MaxFileSize {
		return nil, errTooLarge
	}
	r.buffer = slices.Grow(r.buffer[:0], int(f.Size)+bytes.MinRead)
	read := r.readPlain
	if f.member != nil {
		read = r.readMember
	}
	data, err := read(f)
	return data, oserr.Cause(err)
}

// Close closes the archive that the Reader may be holding open. The Reader can still be used.
func (r *Reader) Close() {
	if r.archive != nil {
		r.archive.Close()
		r.archive = nil
	}
}

func (r *Reader) readPlain(f File) ([]byte, error) {
	// This does not block even if the file has been replaced by a FIFO since it was listed.
	file, err := os.OpenFile(f.Path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data := bytes.NewBuffer(r.buffer)
	if _, err = data.ReadFrom(io.LimitReader(file, midi.MaxFileSize+1)); data.Len() > midi.MaxFileSize {
		return nil, errTooLarge // it has grown since it was listed
	}
	return data.Bytes(), err
}

func (r *Reader) readMember(f File) ([]byte, error) {
	if r.archive == nil || r.archive.Name() != f.member.archive {
		r.Close()
		var err error
		if r.archive, err = os.Open(f.member.archive); err != nil {
			return nil, err
		}
	}
	var source io.Reader = io.NewSectionReader(r.archive, f.member.offset, f.member.length)
	if f.member.deflated {
		source = r.inflate(source)
	}
	data := r.buffer[:f.Size]
	if _, err := io.ReadFull(source, data); errors.As(err, new(*os.PathError)) {
		return nil, err
	} else if err != nil || int64(crc32.ChecksumIEEE(data)) != f.Stamp {
		return nil, errBadMember
	}
	return data, nil
}

func (r *Reader) inflate(source io.Reader) io.Reader {
	r.packed.Reset(source)
	if r.inflater == nil {
		r.inflater = flate.NewReader(&r.packed)
	} else {
		_ = r.inflater.(flate.Resetter).Reset(&r.packed, nil) // it never fails
	}
	return r.inflater
}

// Each visits the files under root, those in bundles too, and returns whatever cannot be reached.
// read gives a file's bytes, which are valid during the visit.
func Each(ctx context.Context, root string, visit func(file File, read func() ([]byte, error))) (skipped []Skip) {
	var reader Reader
	defer reader.Close()
	listing, _ := Walk(ctx, root)
	for _, file := range listing.Files {
		if ctx.Err() == nil {
			visit(file, func() ([]byte, error) { return reader.Read(file) })
		}
	}
	for _, bundle := range listing.Bundles {
		within, err := Unpack(ctx, bundle, func(member File, data []byte) error {
			visit(member, func() ([]byte, error) { return data, nil })
			return nil
		})
		if skipped = append(skipped, within...); err != nil {
			skipped = append(skipped, Skip{bundle.Path, oserr.Cause(err).Error()})
		}
	}
	return append(skipped, listing.Skipped...)
}

// ReadFile returns one file, which may lie inside archives, as in "a.tar.gz/b.zip/x.mid".
func ReadFile(ctx context.Context, path string) (File, []byte, error) {
	if info, err := os.Stat(path); err == nil && (info.IsDir() || IsArchive(path)) {
		return File{}, nil, errMany
	}
	path, err := filepath.Abs(path)
	if err != nil {
		return File{}, nil, err
	}
	listing, err := Walk(ctx, path)
	switch {
	case err != nil:
	case len(listing.Files) > 0 && listing.Files[0].Path == path:
		var r Reader
		defer r.Close()
		data, err := r.Read(listing.Files[0])
		return listing.Files[0], data, err
	case len(listing.Bundles) > 0 && listing.Bundles[0].Path == path:
		return readFromBundle(ctx, listing.Bundles[0])
	case len(listing.Skipped) > 0 && Contains(listing.Skipped[0].Path, path):
		err = errors.New(listing.Skipped[0].Reason)
	}
	return File{}, nil, cmp.Or(err, errMany)
}

// readFromBundle reads no further than to the member at bundle.Path.
func readFromBundle(ctx context.Context, bundle File) (file File, data []byte, _ error) {
	errFound := errors.New("found")
	skipped, err := Unpack(ctx, bundle, func(member File, content []byte) error {
		if member.Path != bundle.Path {
			return errMany
		}
		file, data = member, content
		return errFound
	})
	switch {
	case err == errFound:
		return file, data, nil
	case err != errMany && len(skipped) > 0 && Contains(skipped[0].Path, bundle.Path):
		err = errors.New(skipped[0].Reason)
	}
	return File{}, nil, cmp.Or(err, errMany)
}
