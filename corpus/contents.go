package corpus

import (
	"context"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"melodyfind/internal/ingest"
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

// All lists every score in order of path, copies too.
func (c *Corpus) All() ([]Listing, error) {
	return view(c, func(cat *catalog.Catalog) (all []Listing) {
		for rank := range cat.Files() {
			file := cat.ByPath(rank)
			all = append(all, Listing{Path: cat.Path(file), Title: cat.Title(file)})
		}
		return all
	})
}

// Quote returns the line of a score's text or lyrics that best shows why a filter lists it.
// It is empty if the title and path suffice. If the index has no such path, the error is fs.ErrNotExist.
func (c *Corpus) Quote(path, filter string) (string, error) {
	return viewFile(c, path, func(cat *catalog.Catalog, file int) string {
		return words.NewFilter(cat, filter).Quote(file)
	})
}

// Score returns a score from the index, without reading its file.
// If the index has no such path, the error is fs.ErrNotExist.
func (c *Corpus) Score(path string) (*Score, error) {
	return viewFile(c, path, func(cat *catalog.Catalog, file int) *Score {
		return (*Score)(ingest.ScoreOf(cat.Entry(file)))
	})
}

// viewFile is view for the score at a path.
func viewFile[T any](c *Corpus, path string, look func(cat *catalog.Catalog, file int) T) (result T, err error) {
	err = c.read(func(cat *catalog.Catalog) error {
		file, ok := findFile(cat, path)
		if !ok {
			return &FileError{Path: path, Err: fs.ErrNotExist}
		}
		result = look(cat, file)
		return nil
	})
	return result, err
}

func findFile(cat *catalog.Catalog, path string) (file int, ok bool) {
	if file, ok = cat.Find(path); ok {
		return file, true
	}
	// A name that is not UTF-8 comes back from JSON with a replacement character for each stray byte.
	for file := 0; strings.ContainsRune(path, utf8.RuneError) && file < cat.Files(); file++ {
		if slices.Equal([]rune(cat.Path(file)), []rune(path)) {
			return file, true
		}
	}
	return 0, false
}

// ErrChanged is the error for a score whose file is no longer as it was indexed, or cannot be reached.
var ErrChanged = ingest.ErrChanged

// File returns the name and the bytes of the file that a score came from, which for one of a book is the whole book.
// If the index has no such path, or the score is built in, the error is fs.ErrNotExist.
func (c *Corpus) File(ctx context.Context, path string) (name string, content []byte, err error) {
	source, err := viewFile(c, path, func(cat *catalog.Catalog, file int) catalog.Source {
		source := cat.Source(file)
		source.Path = cat.StoredPath(file)
		return source
	})
	if err != nil {
		return "", nil, err
	} else if !filepath.IsAbs(source.Path) {
		return "", nil, &FileError{Path: path, Err: fs.ErrNotExist}
	}
	if name, content, err = ingest.ReadSource(ctx, source); err != nil {
		return "", nil, &FileError{Path: path, Err: err}
	}
	return name, content, nil
}

// Twins finds the scores that another corpus has too. It maps their paths here to those there, leaving out copies on both sides.
func (c *Corpus) Twins(other *Corpus) (twins map[string]string, err error) {
	if other == nil {
		return nil, nil
	}
	err = c.read(func(here *catalog.Catalog) error {
		if other == c {
			twins = here.Twins(here)
			return nil
		}
		twins, err = view(other, here.Twins)
		return err
	})
	return twins, err
}
