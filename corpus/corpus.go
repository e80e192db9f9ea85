// Package corpus is the front door of melodyfind for programs: it indexes collections of MIDI files,
// finds tunes in them, and finds the motifs within a score.
//
// Update writes an index file and Open maps one; Build and Demo make a corpus in memory.
// ReadQuery, NotesQuery and ContourQuery make a Query for Search. ReadScore gives a Score for Motifs.
package corpus

import (
	"errors"
	"io/fs"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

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

// Verify reads all of the index file that is in use, and checks it against its checksums. A search checks only what it reads.
func (c *Corpus) Verify() error { return c.read((*catalog.Catalog).Verify) }

// Replaced reports whether the index file has been updated since it was opened.
func (c *Corpus) Replaced() bool {
	replaced := false
	err := c.read(func(cat *catalog.Catalog) error {
		replaced = cat.Replaced()
		return nil
	})
	return replaced && err == nil
}

// Len returns the number of scores, copies included, or 0 once the corpus is closed.
func (c *Corpus) Len() (scores int) {
	_ = c.read(func(cat *catalog.Catalog) error { scores = cat.Files(); return nil })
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
func (c *Corpus) Info() (info Info, err error) {
	err = c.read(func(cat *catalog.Catalog) error {
		origins := cat.Origins()
		info = Info{
			Path: c.path, Bytes: cat.FileSize(), Format: cat.Format(), Scores: cat.Files(), Distinct: cat.DistinctFiles(),
			Lines: cat.AllLines(), Notes: cat.NoteCount(), Nodes: cat.Tree().Nodes(), Trees: cat.Trees(),
			Roots: append([]string{}, origins.Roots...), Skipped: remarksOf(ingest.RemarksOf(origins.Skips)),
		}
		return nil
	})
	return info, err
}

// Score returns a score from the index, without reading its MIDI file.
// If the index has no such path, the error is fs.ErrNotExist.
func (c *Corpus) Score(path string) (score *Score, err error) {
	err = c.read(func(cat *catalog.Catalog) error {
		file, ok := findFile(cat, path)
		if !ok {
			return &FileError{Path: path, Err: fs.ErrNotExist}
		}
		score = (*Score)(ingest.ScoreOf(cat.Entry(file)))
		return nil
	})
	return score, err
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
