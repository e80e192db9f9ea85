package catalog

import (
	"bytes"
	"path/filepath"
	"slices"
	"strings"

	"melodyfind/internal/store/sections"
)

// Origins is where the files of a catalog came from, and what else was found there.
type Origins struct {
	Home     string   // the folder in which the index file was written; empty in format 1 and in memory
	Roots    []string // the files and folders to index
	Excluded []string // paths within them to leave out
	Skips    []Skip
	Bundles  []Source // archives that have to be read whole to tell what is in them
}

// Home returns that of the Origins, without reading the rest.
func (c *Catalog) Home() string { return c.strings.get(c.summary.At(0).Home) }

// Roots returns those of the Origins, without reading the rest.
func (c *Catalog) Roots() []string { return c.strings.getAll(c.roots.All()) }

func (c *Catalog) Origins() Origins {
	origins := Origins{Home: c.Home(), Roots: c.Roots(), Excluded: c.strings.getAll(c.excluded.All())}
	for _, row := range c.skips.All() {
		origins.Skips = append(origins.Skips, Skip{c.source(row.sourceRow), c.strings.get(row.Reason)})
	}
	for _, row := range c.bundles.All() {
		origins.Bundles = append(origins.Bundles, c.source(row))
	}
	origins.Sort()
	return origins
}

// Sort puts each list in order of path, with no path twice.
func (o *Origins) Sort() {
	slices.Sort(o.Roots)
	slices.Sort(o.Excluded)
	slices.SortFunc(o.Skips, func(a, b Skip) int { return strings.Compare(a.Path, b.Path) })
	slices.SortFunc(o.Bundles, func(a, b Source) int { return strings.Compare(a.Path, b.Path) })
	o.Roots, o.Excluded, o.Bundles = slices.Compact(o.Roots), slices.Compact(o.Excluded), slices.Compact(o.Bundles)
	o.Skips = slices.CompactFunc(o.Skips, func(a, b Skip) bool { return a.Path == b.Path })
}

// Rename changes every path, in memory. The files keep their numbers. Nothing else may be using the catalog.
func (c *Catalog) Rename(newPath func(string) string) {
	var renamed stringTable
	move := func(s *span) { *s = renamed.put(newPath(c.strings.get(*s))) }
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

// Relabel is Rename for paths that are only to be shown. StoredPath still gives the old ones.
func (c *Catalog) Relabel(label func(path string) string) {
	c.stored = make([]string, c.Files())
	for file := range c.stored {
		c.stored[file] = c.Path(file)
	}
	c.Rename(label)
}

// StoredPath returns where a file is, whatever its label.
func (c *Catalog) StoredPath(file int) string {
	if c.stored != nil {
		return c.stored[file]
	}
	return c.Path(file)
}

// Twins maps the paths of files that have the same notes as one of another catalog to the path of that. Copies are left out.
func (c *Catalog) Twins(other *Catalog) map[string]string {
	// Fingerprints depend on the rules that drew the lines. Across revisions, files of one name and size have their notes compared.
	byPrint, byName, twins := map[fingerprint]int{}, map[Source][]int{}, map[string]string{}
	for file := range c.Files() {
		key := c.nameAndSize(file)
		byPrint[c.files.At(file).Fingerprint], byName[key] = c.Original(file), append(byName[key], c.Original(file))
	}
	ours, theirs := c.NewReader(), other.NewReader()
	for file := range other.Files() {
		twin, found := byPrint[other.files.At(file).Fingerprint]
		if !found {
			alike := byName[other.nameAndSize(file)]
			at := slices.IndexFunc(alike, func(candidate int) bool {
				ours.OpenAll(candidate)
				theirs.OpenAll(file)
				return slices.Equal(ours.Notes(0, ours.Len()).hash(), theirs.Notes(0, theirs.Len()).hash())
			})
			if at < 0 {
				continue
			}
			twin = alike[at]
		}
		twins[c.Path(twin)] = other.Path(other.Original(file))
	}
	return twins
}

func (c *Catalog) nameAndSize(file int) Source {
	return Source{Path: filepath.Base(c.StoredPath(file)), Size: c.files.At(file).Size}
}
