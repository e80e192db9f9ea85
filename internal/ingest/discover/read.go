package discover

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"syscall"

	"melodyfind/internal/support/oserr"
	"melodyfind/midi"
)

var (
	errTooLarge = fmt.Errorf("larger than the limit of %d MiB", midi.MaxFileSize>>20)
	errMany     = errors.New("it is a folder or an archive; name one file inside it")
)

// Read returns the bytes of a file that is no bundle. Its errors do not repeat the file's name.
func (f File) Read() ([]byte, error) {
	if f.content != nil {
		return f.content, nil
	} else if f.Size > midi.MaxFileSize {
		return nil, errTooLarge
	}
	// This does not block even if the file has been replaced by a FIFO since it was listed.
	file, err := os.OpenFile(f.Path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return nil, oserr.Cause(err)
	}
	defer file.Close()
	return readWhole(file, f.Size)
}

// readWhole reads a file that is said to have some size, up to the limit. The result is never nil.
func readWhole(source io.Reader, size int64) ([]byte, error) {
	if size > midi.MaxFileSize || size < 0 {
		return nil, errTooLarge
	}
	data := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	_, err := data.ReadFrom(io.LimitReader(source, midi.MaxFileSize+1))
	if data.Len() > midi.MaxFileSize {
		return nil, errTooLarge
	}
	return data.Bytes(), oserr.Cause(err)
}

// Each visits the files under root, those in bundles too, and returns whatever cannot be reached.
func Each(ctx context.Context, root string, visit func(File)) (skipped []Skip) {
	listing, _ := Walk(ctx, root)
	for _, file := range listing.Files {
		if ctx.Err() != nil {
			break
		} else if !file.IsBundle() {
			visit(file)
			continue
		}
		within, err := Unpack(ctx, file, func(member File) error { visit(member); return nil })
		if skipped = append(skipped, within...); err != nil {
			skipped = append(skipped, Skip{file.Path, err.Error()})
		}
	}
	return append(skipped, listing.Skipped...)
}

// ReadFile returns one file, which may lie inside archives, as in "a.tar.gz/b.zip/x.mid".
func ReadFile(ctx context.Context, path string) (File, []byte, error) {
	if info, err := os.Stat(path); err == nil && (info.IsDir() || IsArchive(path)) {
		return File{}, nil, errMany
	}
	path, _ = filepath.Abs(path) // or else Walk fails
	listing, err := Walk(ctx, path)
	if err != nil {
		return File{}, nil, err
	}
	file := listing.Files[0]
	if file.IsBundle() {
		if file, err = findMember(ctx, file); err != nil {
			return File{}, nil, err
		}
	}
	data, err := file.Read()
	return file, data, err
}

// findMember reads no further than to the member at bundle.Path.
func findMember(ctx context.Context, bundle File) (found File, _ error) {
	skipped, err := Unpack(ctx, bundle, func(member File) error {
		found = member
		return errMany
	})
	switch {
	case found.Path == bundle.Path:
		return found, nil
	case err != errMany && len(skipped) > 0 && Contains(skipped[0].Path, bundle.Path):
		err = errors.New(skipped[0].Reason)
	}
	return File{}, cmp.Or(err, errMany)
}
