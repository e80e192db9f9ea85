package corpus

import (
	"io/fs"

	"melodyfind/internal/store/catalog"
	"melodyfind/internal/words"
)

// Listing names a score of a corpus.
type Listing struct {
	Path  string `json:"path"`
	Title string `json:"title"`
}

// List returns the scores that hold every word of a filter in their title, path, text or lyrics, whatever the
// case and accents. Those that match by title come first, then by path, then with the words as a phrase.
// Copies are listed once. A limit of 0 means all.
func (c *Corpus) List(filter string, limit int) ([]Listing, error) {
	listed := []Listing{}
	err := c.read(func(cat *catalog.Catalog) error {
		for _, file := range words.NewFilter(cat, filter).Best(limit) {
			listed = append(listed, Listing{Path: cat.Path(file), Title: cat.Title(file)})
		}
		return nil
	})
	return listed, err
}

// Quote returns the line of a score's text or lyrics that best shows why a filter lists it.
// It is empty if the title and path suffice. If the index has no such path, the error is fs.ErrNotExist.
func (c *Corpus) Quote(path, filter string) (quote string, err error) {
	err = c.read(func(cat *catalog.Catalog) error {
		file, ok := findFile(cat, path)
		if !ok {
			return &FileError{Path: path, Err: fs.ErrNotExist}
		}
		quote = words.NewFilter(cat, filter).Quote(file)
		return nil
	})
	return quote, err
}
