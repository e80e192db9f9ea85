// Package discover finds the files of scores in folders and archives, and reads their bytes.
package discover

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"melodyfind/internal/support/oserr"
)

// File is a file or an archive member that should hold scores.
type File struct {
	// Path is absolute, and need not be UTF-8. A member's is its archive's path followed by its name.
	Path string
	Size int64
	// Stamp changes when the content may have: it is a file's modification time in nanoseconds, or a member's CRC.
	Stamp int64

	member *member
}

// Skip is something that was passed over although it may hold music.
type Skip struct{ Path, Reason string }

// Listing is what lies under a root. Its files, bundles and skips are sorted by path.
type Listing struct {
	Files []File
	// Bundles are the archives that can only be read from front to back, by Unpack: tar files, and any archive
	// inside a zip file. They have not been opened. If the root lies inside one, its Path is the root.
	Bundles []File
	Skipped []Skip
	// Unreachable is links and placeholders whose names do not say what they stand for. What was there before may still be,
	// as it may at a path that was skipped.
	Unreachable []Skip
	Empty       []string // folders
}

var (
	errNotRegular = errors.New("not a regular file")
	errInCloud    = errors.New("it is in iCloud, and not downloaded")
)

// Walk lists the files under root: a folder, an archive, a path inside one, or a file of any name. One score stands for its book.
// Links are followed, but nothing is listed twice. It fails only if root cannot be listed or ctx ends,
// and the error does not repeat root's name.
func Walk(ctx context.Context, root string) (Listing, error) {
	root, err := filepath.Abs(root)
	if err != nil {
		return Listing{}, err
	}
	root, _ = Resolve(root)
	w := walker{ctx: ctx, seen: make(map[string]bool)}
	if err := cmp.Or(w.root(root), ctx.Err()); err != nil {
		return Listing{}, oserr.Cause(err)
	}
	byPath := func(a, b File) int { return strings.Compare(a.Path, b.Path) }
	slices.SortFunc(w.Files, byPath)
	slices.SortFunc(w.Bundles, byPath)
	slices.SortFunc(w.Skipped, func(a, b Skip) int { return strings.Compare(a.Path, b.Path) })
	return w.Listing, nil
}

type walker struct {
	Listing
	ctx context.Context
	// seen holds the real paths of the folders listed, and of the files reached by links.
	seen map[string]bool
	// Links wait until all else is listed, so that a file goes by its own path wherever it has one.
	folderLinks, fileLinks []link
}

type link struct {
	path, target string
	info         fs.FileInfo
}

func (w *walker) root(path string) error {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		if archive, info, ok := EnclosingArchive(path); ok {
			return cmp.Or(w.archive(archive, info), w.keepWithin(path))
		} else if exists(join(filepath.Dir(path), "."+filepath.Base(path)+cloudSuffix)) {
			return errInCloud
		}
		return err
	case info.IsDir():
		return w.tree(path)
	case !info.Mode().IsRegular():
		return errNotRegular
	case hasExtension(path, unreadArchives...): // of any other file that is named, the content decides
		return unread(path)
	case IsArchive(path):
		return w.archive(path, info)
	}
	w.Files = append(w.Files, plainFile(path, info))
	return nil
}

func (w *walker) tree(root string) error {
	real, err := filepath.EvalSymlinks(root)
	if err != nil {
		return err
	}
	if err := w.folder(root, real); err != nil {
		return err
	}
	for i := 0; i < len(w.folderLinks); i++ { // the list grows on the way
		w.subfolder(w.folderLinks[i].path, w.folderLinks[i].target)
	}
	for _, l := range w.fileLinks {
		if listed := w.seen[filepath.Dir(l.target)] && isWanted(filepath.Base(l.target)); !listed && !w.seen[l.target] {
			w.seen[l.target] = true
			w.file(l.path, l.info)
		}
	}
	return nil
}

// folder lists path, which with its links resolved is real.
func (w *walker) folder(path, real string) error {
	if w.seen[real] {
		return nil
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return err
	}
	if w.seen[real] = true; LooksEmpty(entries) {
		w.Empty = append(w.Empty, path)
	}
	for _, entry := range entries {
		if w.ctx.Err() != nil {
			break
		}
		w.entry(entry, path, real)
	}
	return nil
}

func (w *walker) subfolder(path, real string) {
	if err := w.folder(path, real); err != nil {
		w.skip(path, err)
	}
}

func (w *walker) entry(entry fs.DirEntry, folder, realFolder string) {
	name := entry.Name()
	switch {
	case isLitter(join(folder, name)):
	case entry.IsDir():
		w.subfolder(join(folder, name), join(realFolder, name))
	case entry.Type()&fs.ModeSymlink != 0:
		w.link(join(folder, name), realFolder)
	case isPlaceholder(name):
		if path := join(folder, strings.TrimSuffix(name[1:], cloudSuffix)); !exists(path) {
			w.missing(path, errInCloud)
		}
	case isWanted(name):
		if info, err := entry.Info(); err == nil {
			w.file(join(folder, name), info)
		} else if !errors.Is(err, fs.ErrNotExist) {
			w.skip(join(folder, name), err)
		}
	}
}

func (w *walker) link(path, realFolder string) {
	info, err := os.Stat(path)
	target := ""
	if err == nil {
		target, err = filepath.EvalSymlinks(path)
	}
	switch {
	case err != nil:
		w.missing(path, fmt.Errorf("broken link: %w", oserr.Cause(err))) // it may lead to a disk that is unplugged
	case info.IsDir():
		if isLoop := Contains(target, realFolder); !isLoop {
			w.folderLinks = append(w.folderLinks, link{path, target, info})
		}
	case isWanted(path):
		w.fileLinks = append(w.fileLinks, link{path, target, info})
	}
}

func (w *walker) file(path string, info fs.FileInfo) {
	switch {
	case info.Mode().Type()&^fs.ModeIrregular != 0: // Windows calls files in cloud folders irregular
		w.skip(path, errNotRegular)
	case unread(path) != nil:
		w.skip(path, unread(path))
	case IsArchive(path):
		if err := w.archive(path, info); err != nil {
			w.skip(path, err)
		}
	default:
		w.Files = append(w.Files, plainFile(path, info))
	}
}

func plainFile(path string, info fs.FileInfo) File {
	return File{Path: path, Size: info.Size(), Stamp: info.ModTime().UnixNano()}
}

func (w *walker) skip(path string, cause error) {
	w.Skipped = append(w.Skipped, Skip{path, oserr.Cause(cause).Error()})
}

// missing notes something that is not at hand, and may be a file or a folder.
func (w *walker) missing(path string, cause error) {
	if isWanted(path) {
		w.skip(path, cause)
	} else {
		w.Unreachable = append(w.Unreachable, Skip{path, cause.Error()})
	}
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
