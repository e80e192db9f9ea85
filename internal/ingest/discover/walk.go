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

// File is a file that should hold scores, or a member of an archive that should, or a bundle: an archive, to be read by Unpack.
type File struct {
	// Path is absolute, and need not be UTF-8. A member's is its archive's path followed by its name.
	// A bundle's may lead into its archive, if no more than that is wanted.
	Path string
	Size int64
	// Stamp changes when the content may have: it is a file's modification time in nanoseconds, or a member's CRC.
	Stamp int64
	// Following is how many more members are known to come.
	Following int

	archive string // of a bundle
	content []byte // of a member
}

func (f File) IsBundle() bool { return f.archive != "" }

// Skip is something that was passed over although it may hold music.
type Skip struct{ Path, Reason string }

// Listing is what lies under a root. Its files are sorted by path, and none has been opened.
type Listing struct {
	Files   []File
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
	slices.SortFunc(w.Files, func(a, b File) int { return strings.Compare(a.Path, b.Path) })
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
			w.Files = append(w.Files, fileOf(archive, info))
			w.Files[0].Path = path
			return nil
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
	}
	w.Files = append(w.Files, fileOf(path, info))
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
	default:
		w.Files = append(w.Files, fileOf(path, info))
	}
}

func fileOf(path string, info fs.FileInfo) File {
	file := File{Path: path, Size: info.Size(), Stamp: info.ModTime().UnixNano()}
	if IsArchive(path) {
		file.archive = path
	}
	return file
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
