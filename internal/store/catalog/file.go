package catalog

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"unsafe"

	"github.com/edsrzf/mmap-go"

	"melodyfind/internal/store/sections"
	"melodyfind/internal/tree"
)

// FormatVersion is the version of the files that are written. docs/design/index-format.md describes them.
const FormatVersion = 2

type storage struct {
	bytes     []byte
	head      sections.Head
	volumes   []*sections.Volume // the manifest, then the segments
	path      string             // empty in memory
	info      os.FileInfo
	size      int64     // of the file, as far as it is in use
	signature [256]byte // the start of the last volume, which has checksums of the rest
	mapping   mmap.MMap
}

// Open maps an index file, and reads little more than its manifest's header. One of format 1 is migrated in memory.
func Open(path string) (*Catalog, error) {
	mapped, err := examine(path, true)
	if err != nil {
		return nil, err
	}
	c := &Catalog{storage: mapped}
	if err := c.Guard(c.load); err != nil {
		c.Close()
		return nil, err
	}
	return c, nil
}

// examine notes which state an index file is in, and maps it if asked to.
func examine(path string, mapped bool) (s storage, err error) {
	// Checked before opening, which would wait for ever on a pipe.
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return s, cmp.Or(err, sections.ErrNotIndex)
	}
	file, err := os.Open(path)
	if err != nil {
		return s, err
	}
	defer file.Close()
	// With the head read first, the file holds at least what that says, whatever a writer does meanwhile.
	if s.head, err = sections.ReadHead(file, FormatVersion); err != nil {
		return s, err
	}
	file.ReadAt(s.signature[:], int64(s.head.Last.Offset)) // every volume is longer
	if s.info, err = file.Stat(); err != nil || !mapped {
		return s, err
	}
	size := uint64(s.info.Size())
	if s.head.Version > 1 {
		size = min(size, s.head.Last.End())
	}
	if size > math.MaxInt {
		return s, errors.New("the index is too large for a 32-bit program")
	}
	s.mapping, err = mmap.MapRegion(file, int(size), mmap.RDONLY, 0, 0)
	s.path, s.bytes, s.size = path, s.mapping, int64(size)
	return s, err
}

// load points the tables into the bytes.
func (c *Catalog) load() error {
	if c.storage.head.Version == 1 {
		migrated, err := migrateFormat1(c.storage.bytes)
		if err != nil {
			return err
		}
		c.storage.bytes = migrated.storage.bytes
		c.storage.mapping.Unmap()
	}
	last := c.storage.head.Last
	if c.storage.mapping == nil {
		head, _ := sections.ReadHead(bytes.NewReader(c.storage.bytes), FormatVersion) // it has just been written
		last = head.Last
	}
	if err := c.storage.loadVolume(last, c.bindings()); err != nil {
		return err
	}
	c.forest.NewNotes = func() tree.Notes { return treeNotes{c.NewReader()} }
	records := 0
	for _, row := range c.segments.All() {
		s := &segment{segmentRow: row, firstSlot: c.Slots(), owners: &c.owners, firstOwner: records}
		if err := c.storage.loadVolume(row.Extent, s.bindings()); err != nil {
			return err
		}
		s.tree.FirstSlot, records = s.firstSlot, records+int(row.Records)
		c.loaded, c.forest.Trees = append(c.loaded, s), append(c.forest.Trees, &s.tree)
	}
	return nil
}

func (s *storage) loadVolume(at sections.Extent, tables []sections.Binding) error {
	volume, err := at.Open(s.bytes, FormatVersion)
	if err != nil {
		return err
	}
	s.volumes = append(s.volumes, volume)
	return volume.Load(tables)
}

// Close unmaps the file. Neither the catalog nor its readers may be used afterwards.
func (c *Catalog) Close() error {
	if c.storage.mapping == nil {
		return nil
	}
	return c.storage.mapping.Unmap()
}

// NeedsMigrating reports whether a path holds an index of an older format, which is slow to open until an update saves it.
func NeedsMigrating(path string) bool {
	s, err := examine(path, false)
	return err == nil && s.head.Version < FormatVersion
}

func (c *Catalog) Format() int { return int(c.storage.head.Version) }

// FileSize returns the size of the file as it was opened, or 0 for a catalog in memory.
func (c *Catalog) FileSize() int64 { return c.storage.size }

// Outdated reports whether the file needs writing even if no score has changed: it has an older format, other paths or a flawed header.
func (c *Catalog) Outdated() bool {
	return c.reordered != nil || c.Format() < FormatVersion || c.storage.head.Flawed
}

// Trim cuts off what a failed or killed writer has left at the end of an index file, which readers pass over.
// Hold the file's safefile.Lock, and close its catalogs first: Windows does not shorten a file that is mapped.
func Trim(path string) {
	s, err := examine(path, false)
	if err == nil && s.head.Version > 1 && !s.head.Flawed && uint64(s.info.Size()) > s.head.Last.End() {
		os.Truncate(path, int64(s.head.Last.End()))
	}
}

// Replaced reports whether the file at the catalog's path now holds another state.
func (c *Catalog) Replaced() bool {
	opened := c.storage.info
	if opened == nil {
		return false
	}
	now, err := os.Stat(c.storage.path)
	if err != nil || !os.SameFile(opened, now) || now.Size() < c.FileSize() {
		return err == nil
	}
	if now.ModTime().Equal(opened.ModTime()) && now.Size() == c.FileSize() {
		return false
	}
	s, err := examine(c.storage.path, false)
	if err != nil {
		return !errors.As(err, new(*os.PathError))
	}
	// A file that has changed under the same head is being updated, and holds the same state until that is done.
	return s.head.Last != c.storage.head.Last || s.signature != c.storage.signature
}

// Verify checks every byte that is in use against its checksums.
func (c *Catalog) Verify() error {
	return c.Guard(func() error {
		for _, volume := range c.storage.volumes {
			if err := volume.Verify(c.storage.release); err != nil {
				return err
			}
		}
		if c.storage.head.Flawed {
			return sections.ErrFlawedHead
		}
		return nil
	})
}

// Guard runs code that reads the catalog, on the calling goroutine alone, and turns damage into an error. Damage shows
// as a block that fails its checksum, as a fault if the file shrinks or its disk goes away, or as an index out of range
// where a block is read unchecked. If the file is sound that is a bug, whose error has the stack.
func (c *Catalog) Guard(read func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case sections.Damage:
			err = cause.Err
		case runtime.Error:
			if c.storage.holdsFault(cause) {
				err = fmt.Errorf("%w: it was cut off or became unreadable while in use", sections.ErrDamaged)
			} else if err = c.Verify(); err == nil || err == sections.ErrFlawedHead {
				err = fmt.Errorf("a fault in melodyfind itself, as the index is sound: %w\n%s", cause, debug.Stack())
			}
		default:
			panic(cause)
		}
	}()
	return read()
}

// holdsFault reports whether an error comes of touching the mapped file.
func (s *storage) holdsFault(err runtime.Error) bool {
	fault, ok := err.(interface{ Addr() uintptr })
	return ok && fault.Addr()-uintptr(unsafe.Pointer(unsafe.SliceData(s.bytes))) < uintptr(len(s.bytes))
}
