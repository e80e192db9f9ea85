package catalog

import (
	"cmp"
	"context"
	"io"
	"os"
	"slices"
	"strings"

	"melodyfind/internal/store/safefile"
	"melodyfind/internal/store/sections"
	"melodyfind/internal/support/oserr"
)

type Update struct {
	Old      *Catalog // nil if there is none
	Kept     []int    // its files that stay as they are
	Incoming int64    // bytes of MIDI that are to be added, roughly
	// Fill adds the other files, and says where all came from. Its error ends the update, and is returned as it is.
	Fill func(*Writer) (Origins, error)

	limits limits // zero for the usual ones
}

// limits decide how a catalog is cut into segments.
type limits struct {
	memory     int // bytes that building one may take
	smallNotes int // a segment at the end with no more is always built again along with new files
	largeNotes int // and one with more never is
}

var usualLimits = limits{memory: 1050 << 20, smallNotes: 50_000, largeNotes: 12_000_000}

const (
	// deadShare is the most of a file that may be out of use before an update writes it anew.
	deadShare = 0.25
	// soundShare is how much of a segment must be in use for it to be copied then, rather than built again.
	soundShare = 0.9
	// bytesForEachNote is about how much MIDI gives one note in a line.
	bytesForEachNote = 10
)

// plan says which of the old segments stay, and whether the file is written anew.
type plan struct {
	retained []bool
	anew     bool
}

// plan merges segments as a binary counter carries, so that there are few, and a note is seldom built into a tree again.
func (u *Update) plan() plan {
	if u.Old == nil {
		return plan{anew: true}
	}
	segments, limit := u.Old.loaded, cmp.Or(u.limits, usualLimits)
	p := plan{retained: make([]bool, len(segments)), anew: true}
	if u.Old.Format() < FormatVersion {
		return p
	}
	live := make([]int, len(segments))
	for _, file := range u.Kept {
		live[u.Old.files.At(file).Segment] += u.Old.NotesIn(file)
	}
	share := func(i int) float64 { return float64(live[i]) / float64(max(segments[i].Notes, 1)) }
	gathered, merging, used := int(u.Incoming/bytesForEachNote), true, float64(u.Old.storage.head.Last.Length)
	for i := len(segments) - 1; i >= 0; i-- {
		merging = merging && live[i] <= min(max(2*gathered, limit.smallNotes), limit.largeNotes)
		if p.retained[i] = !merging && live[i] > 0; p.retained[i] {
			used += share(i) * float64(segments[i].Length)
		} else {
			gathered += live[i]
		}
	}
	p.anew = used < (1-deadShare)*float64(len(u.Old.storage.bytes)) || !slices.Contains(p.retained, true)
	for i := range segments {
		if p.anew && share(i) < soundShare {
			p.retained[i] = false
		}
	}
	return p
}

// Save updates the index file that Old was opened from, or creates one. Hold its safefile.Lock, and call this within
// Old's Guard. It may close Old.
// Whatever happens, the file has the old state or the new, and those who have it open keep the old.
func (u *Update) Save(ctx context.Context, path string) error {
	p := u.plan()
	if !p.anew {
		// A file that may not be written can still be replaced.
		if file, err := os.OpenFile(path, os.O_WRONLY, 0); err == nil {
			defer file.Close()
			return u.extend(ctx, file, p)
		}
		p.anew = true
	}
	return safefile.Replace(ctx, path, func(file io.WriterAt) error {
		err := u.create(ctx, file, p)
		if err == nil && u.Old != nil {
			u.Old.Close() // Windows cannot remove a mapped file
		}
		return err
	})
}

func (u *Update) create(ctx context.Context, file io.WriterAt, p plan) error {
	last, err := u.write(ctx, file, sections.HeadSize, p)
	if err != nil {
		return err
	}
	return sections.WriteHead(file, FormatVersion, last)
}

// extend writes after the end of the old state, and then commits. What is left beyond the end is for Trim.
func (u *Update) extend(ctx context.Context, file sections.Disk, p plan) error {
	last, err := u.write(ctx, file, u.Old.storage.head.Last.End(), p)
	if err == nil {
		err = cmp.Or(file.Sync(), ctx.Err())
	}
	if err == nil {
		err = sections.Commit(file, FormatVersion, last)
	}
	return oserr.Cause(err)
}

// InMemory makes a first state without a file.
func (u *Update) InMemory(ctx context.Context) (*Catalog, error) {
	var file memoryFile
	if err := u.create(ctx, &file, plan{anew: true}); err != nil {
		return nil, err
	}
	c := &Catalog{storage: storage{bytes: file, head: sections.Head{Version: FormatVersion}}}
	return c, c.load()
}

type memoryFile []byte

func (f *memoryFile) WriteAt(data []byte, offset int64) (int, error) {
	*f = append(*f, make([]byte, max(int(offset)+len(data)-len(*f), 0))...)
	return copy((*f)[offset:], data), nil
}

// Build makes a catalog in memory of some entries, whose order does not matter.
func Build(entries []Entry) (*Catalog, error) {
	slices.SortFunc(entries, func(a, b Entry) int { return strings.Compare(a.Path, b.Path) })
	return build(Origins{}, len(entries), func(i int) Entry { return entries[i] })
}

// build makes a catalog in memory of some entries, which are asked for in order on the calling goroutine.
func build(origins Origins, count int, entryAt func(int) Entry) (*Catalog, error) {
	u := Update{Fill: func(w *Writer) (Origins, error) {
		return origins, w.prepareEach(count, entryAt, func(_ int, p *Prepared) error { return w.Add(p) })
	}}
	return u.InMemory(context.Background())
}
