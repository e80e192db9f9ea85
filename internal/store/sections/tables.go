package sections

import (
	"fmt"
	"hash/crc32"
	"io"
	"slices"
	"sync/atomic"
	"unsafe"
)

const (
	// checkedBytes is how much of a section each checksum in the section named blockSums covers.
	checkedBytes = 1024
	blockSums    = "checksums"
)

// Table is the rows of a section. T must hold only numbers, and have no padding between them.
// If its volume has checksums of blocks, each block is checked as it is first read, and damage panics with a Damage.
type Table[T any] struct {
	rows   []T
	checks *checks // nil if there are none
}

// Damage is what a Table panics with.
type Damage struct{ Err error }

func TableOf[T any](rows []T) Table[T] { return Table[T]{rows: rows} }

func (t *Table[T]) Len() int { return len(t.rows) }

func (t *Table[T]) Add(rows ...T) { t.rows = append(t.rows, rows...) }

// Grow makes room for more rows in a table in memory.
func (t *Table[T]) Grow(rows int) { t.rows = slices.Grow(t.rows, rows) }

func (t *Table[T]) At(i int) *T { return &t.Slice(i, i+1)[0] }

func (t *Table[T]) All() []T { return t.Slice(0, len(t.rows)) }

func (t *Table[T]) Slice(from, to int) []T {
	rows := t.rows[from:to:to]
	if c := t.checks; c != nil && from < to {
		size := uint(unsafe.Sizeof(rows[0]))
		for block := uint(from) * size / checkedBytes; block*checkedBytes < uint(to)*size; block++ {
			if c.passed[block/32].Load()>>(block%32)&1 == 0 {
				c.check(block)
			}
		}
	}
	return rows
}

// Unchecked returns the rows for reading that cannot affect an answer, such as warming the processor's cache.
func (t *Table[T]) Unchecked() []T { return t.rows }

type checks struct {
	Section
	sums   []uint32
	passed []atomic.Uint32 // a bit for each block
}

func (c *checks) check(block uint) {
	data := c.Data[block*checkedBytes:]
	if checksum(data[:min(len(data), checkedBytes)]) != c.sums[block] {
		panic(Damage{failsChecksum(c.Name)})
	}
	c.passed[block/32].Or(1 << (block % 32))
}

func blocksIn(data []byte) int { return (len(data) + checkedBytes - 1) / checkedBytes }

// Binding ties a section's name to a table, for writing it and for reading it back.
type Binding struct {
	name     string
	Optional bool // a volume has the section only if it is not empty
	bytes    func() []byte
	load     func(data []byte, checks *checks) (whole bool)
}

func Bind[T any](name string, table *Table[T]) Binding {
	return Binding{name: name, bytes: func() []byte { return bytesOf(table.rows) }, load: func(data []byte, checks *checks) (whole bool) {
		table.checks = checks
		table.rows, whole = rowsOf[T](data)
		return whole
	}}
}

func bytesOf[T any](rows []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(rows))), len(rows)*int(unsafe.Sizeof(rows[0])))
}

func rowsOf[T any](data []byte) (rows []T, whole bool) {
	size := int(unsafe.Sizeof(rows[0]))
	if len(data) >= size {
		rows = unsafe.Slice((*T)(unsafe.Pointer(&data[0])), len(data)/size)
	}
	return rows, len(data)%size == 0
}

// WriteTables writes a volume of tables and the checksums of their blocks. Its length is a multiple of the alignment.
func WriteTables(w io.Writer, version uint32, tables []Binding) error {
	var all []Section
	var sums []uint32
	for _, table := range tables {
		section := Section{table.name, table.bytes()}
		if table.Optional && len(section.Data) == 0 {
			continue
		}
		for block := range slices.Chunk(section.Data, checkedBytes) {
			sums = append(sums, checksum(block))
		}
		all = append(all, section)
	}
	sums = append(sums, make([]uint32, paddingAfter(uint64(len(sums)*crc32.Size))/crc32.Size)...)
	return Write(w, version, append(all, Section{blockSums, bytesOf(sums)}))
}

func (v *Volume) Load(tables []Binding) error {
	for _, table := range tables {
		at := slices.IndexFunc(v.sections, func(s stored) bool { return s.Name == table.name })
		if at < 0 && !table.Optional || at >= 0 && !table.load(v.sections[at].Data, v.checksOf(at)) {
			return fmt.Errorf("%w: it has no section %q", ErrDamaged, table.name)
		}
	}
	return nil
}

func (v *Volume) checksOf(section int) *checks {
	last := v.sections[len(v.sections)-1]
	if last.Name != blockSums {
		return nil
	}
	sums, _ := rowsOf[uint32](last.Data)
	for _, earlier := range v.sections[:section] {
		sums = sums[min(blocksIn(earlier.Data), len(sums)):]
	}
	own := v.sections[section].Section
	return &checks{Section: own, sums: sums, passed: make([]atomic.Uint32, blocksIn(own.Data)/32+1)}
}
