package catalog

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"sort"
	"strings"

	"melodyfind/internal/store/sections"
)

const separator = string(filepath.Separator)

// relativeTo returns what follows a root in a path, if that is the root or lies under it.
func relativeTo(root, path string) (rest string, under bool) {
	rest, under = strings.CutPrefix(path, strings.TrimSuffix(root, separator))
	return rest, under && (rest == "" || strings.HasPrefix(rest, separator))
}

// Outdated reports whether the file needs writing even if no score has changed: it has an older format, other paths or a flawed header.
func (c *Catalog) Outdated() bool {
	return c.reordered != nil || c.Format() < FormatVersion || c.storage.head.Flawed
}

// followIndex finds the roots that were moved, copied or mounted along with the index file.
func (c *Catalog) followIndex() {
	here, err := filepath.Abs(filepath.Dir(c.storage.path))
	home := c.strings.get(c.summary.At(0).Home)
	if err != nil || here == home {
		return
	}
	c.follow(func(there, _ []Source) bool { return len(there) > 0 }, func(root string, missing bool) []string {
		if _, inside := relativeTo(home, root); home == "" && missing {
			return endingsUnder(here, root) // format 1 does not say where it was written
		} else if relative, err := filepath.Rel(home, root); home != "" && err == nil && (missing || inside) {
			return []string{filepath.Join(here, relative)}
		}
		return nil
	})
}

// Follow finds the roots that are missing, but whose scores are now at or under one of some paths, and changes their paths.
// It has the size of a file read, as that of an archive's member is not to be seen from outside. Nothing else may be using the catalog.
func (c *Catalog) Follow(paths []string, sizeOf func(path string) int64) {
	// Nearly all must be there, or this may be another collection that shares some files with one on an unplugged disk.
	convincing := func(there, sample []Source) bool {
		if len(there) == 0 || 8*len(there) < 7*len(sample) {
			return false
		}
		first, last := there[0], there[len(there)-1]
		return sizeOf(first.Path) == first.Size && sizeOf(last.Path) == last.Size
	}
	c.follow(convincing, func(root string, missing bool) (candidates []string) {
		for i := 0; missing && i < len(paths); i++ {
			if len(paths) <= maxSample || filepath.Base(paths[i]) == filepath.Base(root) {
				candidates = append(candidates, endingsUnder(paths[i], root)...)
			}
		}
		return candidates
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

// maxSample is how many of a root's files are looked for.
const maxSample = 32

// follow moves each root to the first of its candidates where a convincing share of a sample of its files is.
func (c *Catalog) follow(convincing func(there, sample []Source) bool, candidates func(root string, missing bool) []string) {
	moves := map[string]string{}
	for _, root := range c.strings.getAll(c.roots.All()) {
		sample := c.sampleUnder(root)
		missing := !slices.ContainsFunc(sample, func(file Source) bool { return isAt(file.Path, file) })
		for _, place := range candidates(root, missing) {
			if !isSameFile(root, place) && convincing(foundUnder(place, root, sample), sample) {
				moves[root] = place
				break
			}
		}
	}
	if len(moves) > 0 {
		c.rename(moves)
	}
}

// sampleUnder returns some files from all over a root.
func (c *Catalog) sampleUnder(root string) (sample []Source) {
	if file, found := c.Find(root); found {
		return []Source{c.Source(file)}
	}
	prefix := strings.TrimSuffix(root, separator) + separator
	first := sort.Search(c.Files(), func(i int) bool { return c.Path(c.ByPath(i)) >= prefix })
	count := sort.Search(c.Files()-first, func(i int) bool { return !strings.HasPrefix(c.Path(c.ByPath(first+i)), prefix) })
	for i := range min(count, maxSample) {
		sample = append(sample, c.Source(c.ByPath(first+i*count/min(count, maxSample))))
	}
	return sample
}

func isSameFile(a, b string) bool {
	first, _ := os.Stat(a)
	second, err := os.Stat(b)
	return err == nil && os.SameFile(first, second)
}

// foundUnder returns those files of a root that are under a place too, with their paths there.
func foundUnder(place, root string, files []Source) (found []Source) {
	for _, file := range files {
		rest, _ := relativeTo(root, file.Path)
		if path := filepath.Join(place, rest); isAt(path, file) {
			found = append(found, Source{Path: path, Size: file.Size})
		}
	}
	return found
}

// isAt reports whether a path has a file's name and size. For a member, an archive in the right place will do.
func isAt(path string, file Source) bool {
	info, err := os.Stat(path)
	if err != nil {
		return isMember(path, file.Path)
	}
	return info.Mode().IsRegular() && info.Size() == file.Size && filepath.Base(path) == filepath.Base(file.Path)
}

// isMember reports whether a path leads into a file, whose extension is that of its counterpart in the old path.
func isMember(path, old string) bool {
	for parent := filepath.Dir(path); parent != path; path, parent = parent, filepath.Dir(parent) {
		old = filepath.Dir(old)
		if info, err := os.Stat(parent); err == nil {
			return info.Mode().IsRegular() && filepath.Ext(parent) != "" && filepath.Ext(parent) == filepath.Ext(old)
		}
	}
	return false
}

// rename replaces the manifest's tables of paths by copies in memory. The files keep their numbers.
func (c *Catalog) rename(moves map[string]string) {
	var renamed stringTable
	move := func(s *span) {
		path := c.strings.get(*s)
		for root := path; ; root = filepath.Dir(root) {
			if place, moved := moves[root]; moved {
				path = filepath.Join(place, path[len(root):])
				break
			} else if root == filepath.Dir(root) {
				break
			}
		}
		*s = renamed.put(path)
	}
	edit(&c.files, func(row *fileRow) { move(&row.Path) })
	edit(&c.skips, func(row *skipRow) { move(&row.Path); row.Reason = renamed.put(c.strings.get(row.Reason)) })
	edit(&c.bundles, func(row *sourceRow) { move(&row.Path) })
	edit(&c.roots, move)
	edit(&c.excluded, move)
	edit(&c.summary, func(row *summaryRow) { row.Home = span{} })
	c.strings, c.reordered = renamed, make([]int, c.Files())
	for file := range c.reordered {
		c.reordered[file] = file
	}
	pathOf := func(file int) []byte { return within(&c.strings.Table, c.files.At(file).Path) }
	slices.SortFunc(c.reordered, func(a, b int) int { return bytes.Compare(pathOf(a), pathOf(b)) })
}

func edit[T any](table *sections.Table[T], change func(*T)) {
	rows := slices.Clone(table.All())
	for i := range rows {
		change(&rows[i])
	}
	*table = sections.TableOf(rows)
}
