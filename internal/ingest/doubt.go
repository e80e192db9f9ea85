package ingest

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"melodyfind/internal/ingest/discover"
	"melodyfind/internal/store/catalog"
)

// A score whose file is not found leaves the index. This file tells the accidents that look like that from deletions.

const (
	// manyFiles are seldom deleted at once, down to the last.
	manyFiles = 8
	// strayShare allows for a few files that were copied to a mount point while its disk was away: one in so many.
	strayShare = 50

	unmounted = "the folder is empty, as if its disk were not mounted"
	swapped   = "its scores are gone, as if another disk were mounted"
)

// doubtRoot says why a root that could be listed is not to be believed, if so.
func (r *refresh) doubtRoot(root string, listing discover.Listing) (reason string) {
	switch held := filesOf(r.heldUnder(root)); {
	case len(held) == 0 || under(r.Remove, root):
	case slices.Contains(listing.Empty, root):
		return unmounted
	case len(held) >= manyFiles && !discover.Contains(root, r.after.Home) && r.haveVanished(held, listing):
		return swapped
	}
	return ""
}

// doubtsEmpty reports whether an empty folder within a root may be a mount point.
// Deleting files changes their folder's time, whereas unmounting shows an old one.
func (r *refresh) doubtsEmpty(folder string, listing discover.Listing) bool {
	held := filesOf(r.heldUnder(folder))
	if len(held) == 0 || under(r.Remove, folder) {
		return false
	}
	info, err := os.Stat(folder)
	return (len(held) >= manyFiles || err == nil && info.ModTime().Before(r.written)) && r.haveVanished(held, listing)
}

// filesOf returns the files that some scores came from.
func filesOf(scores []catalog.Source) []catalog.Source {
	files := slices.Clone(scores)
	for i := range files {
		files[i].Path = discover.FileOf(files[i].Path)
	}
	return slices.Compact(files)
}

// haveVanished reports whether nearly all of some files are neither where they were, nor moved or renamed within a listing.
func (r *refresh) haveVanished(held []catalog.Source, listing discover.Listing) bool {
	var gone []catalog.Source
	unchanged := 0
	for _, file := range held {
		now, isThere := enclosing(listing.Files, file.Path, fileByPath)
		if bundle, inBundle := enclosing(r.before.Bundles, file.Path, byPath); inBundle {
			file = bundle
		}
		if !isThere {
			gone = append(gone, file)
		} else if now.Stamp == file.Stamp {
			unchanged++
		}
		if unchanged > len(held)/strayShare {
			return false
		}
	}
	// Renaming a file keeps its stamp, and copying it keeps its name.
	seen := map[catalog.Source]bool{}
	for _, file := range listing.Files {
		if !r.held(file.Path) {
			seen[catalog.Source{Size: file.Size, Stamp: file.Stamp}], seen[catalog.Source{Size: file.Size, Path: filepath.Base(file.Path)}] = true, true
		}
	}
	gone = slices.DeleteFunc(gone, func(file catalog.Source) bool {
		return seen[catalog.Source{Size: file.Size, Stamp: file.Stamp}] || seen[catalog.Source{Size: file.Size, Path: filepath.Base(file.Path)}]
	})
	return nearlyAll(len(gone), len(held))
}

// wasDeletedFile tells a single file that is gone from its folder from one whose disk is gone.
func (r *refresh) wasDeletedFile(root string, err error) bool {
	held := r.heldUnder(root)
	beside, folderErr := os.ReadDir(filepath.Dir(root))
	return errors.Is(err, fs.ErrNotExist) && (len(held) == 0 || discover.FileOf(held[0].Path) == discover.FileOf(root)) &&
		folderErr == nil && !discover.LooksEmpty(beside)
}

// isMishap reports whether a file that gave a score, and gives none now, is likely to give one again:
// a full disk or a cloud folder has left it empty, or it is the same as before and only the rules have changed.
func isMishap(now, was catalog.Source) bool {
	return now.Size == 0 || now.Size == was.Size && now.Stamp == was.Stamp
}
