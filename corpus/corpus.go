// Package corpus is the front door of melodyfind for programs: it indexes collections of scores in MIDI, ABC,
// MusicXML and MuseScore files, finds tunes in them, and finds the motifs within a score.
//
// Update writes an index file and Open maps one; Build and Demo make a corpus in memory.
// ReadQuery, NotesQuery and ContourQuery make a Query for Search. ReadScore gives a Score for Motifs.
package corpus

import (
	"errors"
	"fmt"
	"io/fs"
	"sync"

	"melodyfind/internal/ingest"
	"melodyfind/internal/samples"
	"melodyfind/internal/store/catalog"
	"melodyfind/internal/store/sections"
	"melodyfind/internal/support/oserr"
)

// Corpus is an indexed collection of scores. It never changes, and is safe for concurrent use.
type Corpus struct {
	path    string // of the index file; empty in memory
	inUse   sync.RWMutex
	catalog *catalog.Catalog // nil once closed
}

// What can be wrong with an index file. Test for them with errors.Is.
var (
	ErrNotIndex = sections.ErrNotIndex
	ErrDamaged  = sections.ErrDamaged
	ErrNewer    = sections.ErrNewer
)

// Open maps an index file. It reads only the headers, and a search only what it touches.
// If the file was moved along with its scores, their paths follow it.
func Open(path string) (*Corpus, error) {
	opened, err := ingest.Open(path)
	if err != nil {
		return nil, indexError(path, err)
	}
	return &Corpus{path: path, catalog: opened}, nil
}

// OpenAs is Open for an index whose scores are to go by other paths, which must differ from each other. Score and File take either.
func OpenAs(path string, label func(stored string) string) (*Corpus, error) {
	c, err := Open(path)
	if err != nil || label == nil {
		return c, err
	}
	if err := c.read(func(cat *catalog.Catalog) error { cat.Relabel(label); return nil }); err != nil {
		c.Close()
		return nil, err
	}
	return c, nil
}

func indexError(path string, err error) error {
	return publicError(&oserr.FileError{Path: path, Err: err})
}

// Demo returns a corpus of the traditional tunes that are built in. Their paths start with "demo:".
func Demo() (*Corpus, error) {
	all, err := samples.All()
	if err != nil {
		return nil, err
	}
	var entries []catalog.Entry
	for _, sample := range all {
		path := "demo:" + sample.Name
		entries = append(entries, ingest.EntryOf(ingest.NewScore(path, sample.Score), catalog.Source{Path: path}))
	}
	built, err := catalog.Build(entries)
	if err != nil {
		return nil, err
	}
	return &Corpus{catalog: built}, nil
}

// Close waits for the searches under way and releases the index. Results stay valid.
func (c *Corpus) Close() error {
	c.inUse.Lock()
	defer c.inUse.Unlock()
	if c.catalog == nil {
		return nil
	}
	closing := c.catalog
	c.catalog = nil
	return closing.Close()
}

// read runs code that uses the catalog. Nothing that points into the catalog may outlive it.
func (c *Corpus) read(use func(*catalog.Catalog) error) error {
	c.inUse.RLock()
	defer c.inUse.RUnlock()
	if c.catalog == nil {
		return fs.ErrClosed
	}
	err := c.catalog.Guard(func() error { return use(c.catalog) })
	if errors.Is(err, ErrDamaged) {
		return indexError(c.path, err)
	}
	return err
}

// view is read for code that only looks something up. After an error the result is the zero value.
func view[T any](c *Corpus, look func(*catalog.Catalog) T) (result T, err error) {
	err = c.read(func(cat *catalog.Catalog) error {
		result = look(cat)
		return nil
	})
	return result, err
}

// Verify reads all of the index file that is in use, and checks it against its checksums. A search checks only what it reads.
func (c *Corpus) Verify() error { return c.read((*catalog.Catalog).Verify) }

// Replaced reports whether the index file has been updated since it was opened.
func (c *Corpus) Replaced() bool {
	replaced, _ := view(c, (*catalog.Catalog).Replaced)
	return replaced
}

// Len returns the number of scores, copies included, or 0 once the corpus is closed.
func (c *Corpus) Len() int {
	scores, _ := view(c, (*catalog.Catalog).Files)
	return scores
}

// Info describes a corpus.
type Info struct {
	Path     string   `json:"path"`     // of the index file; empty in memory
	Bytes    int64    `json:"bytes"`    // its size
	Format   int      `json:"format"`   // its format version
	Scores   int      `json:"scores"`   // files, copies included
	Distinct int      `json:"distinct"` // files that are no copy of another
	Lines    int      `json:"lines"`
	Notes    int      `json:"notes"` // in all the lines
	Nodes    int      `json:"nodes"` // of the tree, as far as they are stored
	Trees    int      `json:"trees"` // one, unless the collection is large or has been added to
	Roots    []string `json:"roots"` // the files and folders that were indexed
	Skipped  []Remark `json:"skipped"`
}

// Info returns the size and sources of the corpus.
func (c *Corpus) Info() (Info, error) {
	return view(c, func(cat *catalog.Catalog) Info {
		origins := cat.Origins()
		return Info{
			Path: c.path, Bytes: cat.FileSize(), Format: cat.Format(), Scores: cat.Files(), Distinct: cat.DistinctFiles(),
			Lines: cat.AllLines(), Notes: cat.NoteCount(), Nodes: cat.Tree().Nodes(), Trees: cat.Trees(),
			Roots: append([]string{}, origins.Roots...), Skipped: remarksOf(ingest.RemarksOf(origins.Skips)),
		}
	})
}

// FileError says which file something is wrong with.
type FileError struct {
	Path string
	Err  error
}

func (e *FileError) Error() string { return (*oserr.FileError)(e).Error() }

func (e *FileError) Unwrap() error { return e.Err }

// publicError gives an error from the internal packages the type that callers can test for.
func publicError(err error) error {
	file, named := err.(*oserr.FileError)
	switch {
	case !named:
		return err
	case errors.Is(err, ErrDamaged):
		return &FileError{Path: file.Path, Err: fmt.Errorf("%w; delete it and index the scores again", file.Err)}
	}
	return (*FileError)(file)
}
