package ingest

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"sort"
	"strings"

	"melodyfind/internal/ingest/discover"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/store/safefile"
)

const separator = string(filepath.Separator)

// maxSample is how many of a root's files are looked for at each place.
const maxSample = 32

// nearlyAll is the share of a root that must be at a place for it to have moved there. With less, the place may be
// another collection that has some of the same files.
func nearlyAll(some, all int) bool { return some > 0 && 8*some >= 7*all }

// Open maps an index file. If it was moved along with its scores, their paths follow it.
func Open(path string) (*catalog.Catalog, error) {
	c, err := catalog.Open(path)
	if err != nil {
		return nil, err
	}
	err = c.Guard(func() error {
		here, err := filepath.Abs(filepath.Dir(path))
		if err == nil {
			follower{Catalog: c}.followIndex(here)
		}
		return nil
	})
	if err != nil {
		c.Close()
		return nil, err
	}
	return c, nil
}

// follower finds the roots of a catalog that have moved, and changes their paths.
type follower struct {
	*catalog.Catalog
	// confirm may be nil. A sample will do for showing paths, but an update drops the scores that it does not find.
	confirm func(root, place string) bool
}

// followIndex looks for the roots that were moved, copied or mounted along with the index file, which is now here.
func (f follower) followIndex(here string) {
	home := f.Home()
	if here == home {
		return
	}
	f.follow(func(root string, missing bool) []string {
		if home == "" && missing {
			return endingsUnder(here, root) // format 1 does not say where it was written
		} else if relative, err := filepath.Rel(home, root); home != "" && err == nil && (missing || discover.Contains(home, root)) {
			return []string{filepath.Join(here, relative)}
		}
		return nil
	})
}

// followInto looks for the missing roots at or under some paths.
func (f follower) followInto(paths []string) {
	f.follow(func(root string, missing bool) (places []string) {
		for _, path := range paths {
			if missing && (len(paths) <= maxSample || filepath.Base(path) == filepath.Base(root)) {
				places = append(places, endingsUnder(path, root)...)
			}
		}
		return places
	})
}

// endingsUnder returns a folder, and then that folder followed by more and more of the last names of a path.
func endingsUnder(folder, path string) []string {
	endings, names := []string{folder}, strings.Split(path, separator)
	for from := len(names) - 1; from > 0; from-- {
		endings = append(endings, filepath.Join(folder, filepath.Join(names[from:]...)))
	}
	return endings
}

// follow moves each root to the first of some places where nearly all of it is.
func (f follower) follow(places func(root string, missing bool) []string) {
	moves := map[string]string{}
	for _, root := range f.Roots() {
		sample := f.filesUnder(root, maxSample)
		count := func(place string) int { return countAt(place, root, sample, isAt) }
		for _, place := range places(root, nearlyAll(len(sample)-count(root), len(sample))) {
			if !safefile.Same(root, place) && nearlyAll(count(place), len(sample)) && (f.confirm == nil || f.confirm(root, place)) {
				moves[root] = place
				break
			}
		}
	}
	if len(moves) == 0 {
		return
	}
	f.Rename(func(path string) string {
		for root := path; ; root = parentOf(root) {
			if place, moved := moves[root]; moved {
				return rebase(path, root, place)
			} else if root == parentOf(root) {
				return path
			}
		}
	})
}

// parentOf returns the book, folder or archive that a path lies in.
func parentOf(path string) string {
	if book, number := discover.SplitNumber(path); number > 0 {
		return book
	}
	return filepath.Dir(path)
}

// rebase returns what a path is once a root that contains it has moved to a place.
func rebase(path, root, place string) string {
	if discover.FileOf(path) == root {
		return place + path[len(root):]
	}
	return filepath.Join(place, path[len(root):])
}

// filesUnder returns up to some files, from all over a root.
func (f follower) filesUnder(root string, most int) (files []catalog.Source) {
	first, end := rangeUnder(root, f.Files(), func(i int) string { return f.Path(f.ByPath(i)) })
	most = min(most, end-first)
	for i := range most {
		files = append(files, f.Source(f.ByPath(first+int(int64(i)*int64(end-first)/int64(most)))))
	}
	return files
}

// rangeUnder finds, among some sorted paths, one that is given or else those that lie under it: in a book, a folder or an archive.
func rangeUnder(path string, count int, pathAt func(int) string) (first, end int) {
	from := func(least string) int { return sort.Search(count, func(i int) bool { return pathAt(i) >= least }) }
	if at := from(path); at < count && pathAt(at) == path {
		return at, at + 1
	}
	if first = from(path + "#1"); first < count && discover.FileOf(pathAt(first)) == path {
		return first, from(path + "#" + string('9'+1))
	}
	path = strings.TrimSuffix(path, separator)
	return from(path + separator), from(path + string(filepath.Separator+1))
}

// countAt counts those files of a root that are at a place too.
func countAt(place, root string, files []catalog.Source, isAt func(path string, file catalog.Source) bool) (count int) {
	for _, file := range files {
		if path, _ := discover.Resolve(rebase(file.Path, root, place)); isAt(path, file) {
			count++
		}
	}
	return count
}

// holdsNearlyAll looks for every file of a root at a place, inside archives too.
func (f follower) holdsNearlyAll(ctx context.Context, root, place string) bool {
	sizes := map[string]int64{}
	discover.Each(ctx, place, func(file discover.File) { sizes[file.Path] = file.Size })
	files := f.filesUnder(root, f.Files())
	return nearlyAll(countAt(place, root, files, func(path string, file catalog.Source) bool { return sizes[path] == file.Size }), len(files))
}

// isAt reports whether a path has a file's name and size. For a member, an archive in the right place will do.
func isAt(path string, file catalog.Source) bool {
	info, err := os.Stat(path)
	if err != nil {
		_, _, isMember := discover.EnclosingArchive(path)
		return isMember && slices.ContainsFunc(strings.Split(file.Path, separator), discover.IsArchive)
	}
	return info.Mode().IsRegular() && info.Size() == file.Size && filepath.Base(discover.FileOf(path)) == filepath.Base(discover.FileOf(file.Path))
}
