package corpus

import (
	"cmp"
	"context"
	"io/fs"
	"path/filepath"
	"slices"

	"melodyfind/internal/ingest"
	"melodyfind/internal/store/catalog"
)

// ErrChanged is the error for a score whose file is no longer as it was indexed, or cannot be reached.
var ErrChanged = ingest.ErrChanged

// File returns the name and the bytes of the file that a score came from, which for one of a book is the whole book.
// If the index has no such path, or the score is built in, the error is fs.ErrNotExist.
func (c *Corpus) File(ctx context.Context, path string) (name string, content []byte, err error) {
	var source catalog.Source
	err = c.read(func(cat *catalog.Catalog) error {
		file, ok := findFile(cat, path)
		if ok {
			source = cat.Source(file)
			source.Path = cat.StoredPath(file)
		}
		if !filepath.IsAbs(source.Path) {
			return &FileError{Path: path, Err: fs.ErrNotExist}
		}
		return nil
	})
	if err != nil {
		return "", nil, err
	}
	if name, content, err = ingest.ReadSource(ctx, source); err != nil {
		return "", nil, &FileError{Path: path, Err: err}
	}
	return name, content, nil
}

// Warnings returns the damage that was worked around in the scores, by path. An index does not keep it, so
// this reads every file that it can still reach.
func (c *Corpus) Warnings(ctx context.Context) ([]Remark, error) {
	warnings := []Remark{}
	err := c.read(func(cat *catalog.Catalog) error {
		for _, root := range cat.Roots() {
			warnings = append(warnings, remarksOf(ingest.Warnings(ctx, root, func(path string) bool {
				_, indexed := cat.Find(path)
				return indexed
			}))...)
		}
		return ctx.Err()
	})
	slices.SortFunc(warnings, func(a, b Remark) int { return cmp.Or(cmp.Compare(a.Path, b.Path), cmp.Compare(a.Reason, b.Reason)) })
	return slices.Compact(warnings), err
}

// Twins finds the scores that another corpus has too. It maps their paths here to those there, leaving out copies on both sides.
func (c *Corpus) Twins(other *Corpus) (twins map[string]string, err error) {
	if other == nil {
		return nil, nil
	}
	err = c.read(func(here *catalog.Catalog) error {
		find := func(there *catalog.Catalog) error {
			twins = here.Twins(there)
			return nil
		}
		if other == c {
			return find(here)
		}
		return other.read(find)
	})
	return twins, err
}

// All lists every score in order of path, copies too.
func (c *Corpus) All() (all []Listing, err error) {
	err = c.read(func(cat *catalog.Catalog) error {
		for rank := range cat.Files() {
			file := cat.ByPath(rank)
			all = append(all, Listing{Path: cat.Path(file), Title: cat.Title(file)})
		}
		return nil
	})
	return all, err
}
