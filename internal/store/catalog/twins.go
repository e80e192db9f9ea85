package catalog

import (
	"path/filepath"
	"slices"
)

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
