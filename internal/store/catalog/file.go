package catalog

import (
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/debug"

	"github.com/edsrzf/mmap-go"

	"melodyfind/index"
	"melodyfind/internal/store/sections"
)

// FormatVersion is the version of the files that Write writes. docs/index-format.md describes them.
const FormatVersion = 1

type mapping struct {
	bytes mmap.MMap
	file  *sections.File
	info  os.FileInfo
}

func (t *tables) arrays(tree *index.Arrays[uint8]) []sections.Array {
	return []sections.Array{
		sections.Bind("summary", &t.summary),
		sections.Bind("roots", &t.roots),
		sections.Bind("excluded", &t.excluded),
		sections.Bind("files", &t.files),
		sections.Bind("lines", &t.lines),
		sections.Bind("bars", &t.bars),
		sections.Bind("skips", &t.skips),
		sections.Bind("strings", &t.strings),
		sections.Bind("onsets", &t.onsets),
		sections.Bind("lengths", &t.lengths),
		sections.Bind("pitches", &t.otherPitches),
		sections.Bind("text", &tree.Text),
		sections.Bind("separators", &tree.Separators),
		sections.Bind("starts", &tree.Starts),
		sections.Bind("leaves", &tree.Leaves),
		sections.Bind("nodes", &tree.Nodes),
		sections.Bind("extents", &tree.Extents),
		sections.Bind("seeds", &t.seeds),
		sections.Bind("seedmarks", &t.seedMarks),
		sections.Bind("seedranks", &t.seedRanks),
	}
}

// Write writes the catalog as an index file.
func (c *Catalog) Write(w io.Writer) error {
	tree := c.Tree.Arrays()
	var all []sections.Section
	for _, array := range c.arrays(&tree) {
		all = append(all, array.Section())
	}
	return sections.Write(w, FormatVersion, all)
}

// Open maps an index file, and reads little more than its header.
func Open(path string) (*Catalog, error) {
	m, err := mapFile(path)
	if err != nil {
		return nil, err
	}
	c := &Catalog{mapping: m}
	if err := c.Guard(c.load); err != nil {
		c.Close()
		return nil, err
	}
	return c, nil
}

func mapFile(path string) (*mapping, error) {
	// Checked before opening, which would wait for ever on a pipe.
	if info, err := os.Stat(path); err != nil {
		return nil, err
	} else if !info.Mode().IsRegular() || info.Size() == 0 {
		return nil, sections.ErrNotIndex
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	m := &mapping{}
	if m.info, err = file.Stat(); err != nil {
		return nil, err
	}
	m.bytes, err = mmap.Map(file, mmap.RDONLY, 0)
	return m, err
}

func (c *Catalog) load() (err error) {
	if c.mapping.file, err = sections.Parse(c.mapping.bytes, FormatVersion); err != nil {
		return err
	}
	var tree index.Arrays[uint8]
	for _, array := range c.arrays(&tree) {
		if err := array.Load(c.mapping.file); err != nil {
			return err
		}
	}
	if c.Tree, err = index.FromArrays(tree); err != nil {
		return fmt.Errorf("%w: %w", sections.ErrDamaged, err)
	}
	if len(c.summary) != 1 || len(c.lines) < c.Lines() || int(tree.Starts[c.Lines()]) != len(c.onsets)-len(c.otherPitches) {
		return fmt.Errorf("%w: its tables do not fit together", sections.ErrDamaged)
	}
	return nil
}

// Close unmaps the file. Nothing that came from the catalog may be used afterwards, strings and Bars excepted.
func (c *Catalog) Close() error {
	if c.mapping == nil || c.mapping.bytes == nil {
		return nil
	}
	return c.mapping.bytes.Unmap()
}

// FileInfo describes the file as it was when it was opened. It is nil for a catalog in memory.
func (c *Catalog) FileInfo() os.FileInfo {
	if c.mapping == nil {
		return nil
	}
	return c.mapping.info
}

// Verify checks every byte of the file against its checksums.
func (c *Catalog) Verify() error {
	if c.mapping == nil {
		return nil
	}
	return c.Guard(c.mapping.file.Verify)
}

// Guard runs code that reads the catalog, on the calling goroutine alone. Checking a whole file first would
// cost far more than a query, so damage shows as an index out of range, or as a fault if the file shrinks or
// its disk goes away. Guard turns both into errors.
func (c *Catalog) Guard(read func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case interface{ Addr() uintptr }:
			err = fmt.Errorf("%w: it was cut off or became unreadable while in use", sections.ErrDamaged)
		case runtime.Error:
			if err = c.Verify(); err == nil {
				err = fmt.Errorf("a fault in melodyfind itself, as the index is sound: %w", cause)
			}
		default:
			panic(cause)
		}
	}()
	return read()
}
