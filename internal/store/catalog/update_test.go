package catalog

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// tinyLimits make a few dozen made-up entries behave as a large library does.
var tinyLimits = limits{memory: 300_000, smallNotes: 300, largeNotes: 3000}

// library is an index file, and the seed of the entry that it should have at each path.
type library struct {
	t     *testing.T
	path  string
	seeds map[string]int
}

func newLibrary(t *testing.T, files int) *library {
	l, changes := &library{t, filepath.Join(t.TempDir(), "test.idx"), map[string]int{}}, map[string]int{}
	for i := range files {
		changes[pathOf(i)] = i
	}
	require.NoError(t, l.update(nil, changes).Save(t.Context(), l.path))
	return l
}

func pathOf(i int) string { return fmt.Sprintf("/scores/%03d.mid", i) }

const deleted = -1

// update returns the update that makes some changes, and expects them from now on.
func (l *library) update(old *Catalog, changes map[string]int) *Update {
	u := &Update{Old: old, limits: tinyLimits}
	for file := 0; old != nil && file < old.Files(); file++ {
		if _, changed := changes[old.Path(file)]; !changed {
			u.Kept = append(u.Kept, file)
		}
	}
	var entries []Entry
	for _, path := range slices.Sorted(maps.Keys(changes)) {
		if delete(l.seeds, path); changes[path] != deleted {
			l.seeds[path], entries = changes[path], append(entries, madeUpEntry(path, changes[path]))
			u.Incoming += int64(bytesForEachNote * entries[len(entries)-1].NoteCount())
		}
	}
	u.Fill = fillWith(entries)
	return u
}

func (l *library) fresh() *Catalog {
	var entries []Entry
	for path, seed := range l.seeds {
		entries = append(entries, madeUpEntry(path, seed))
	}
	c, err := Build(entries)
	require.NoError(l.t, err)
	return c
}

func TestAnyRunOfUpdatesAnswersAsAFreshBuildAndStaysSmall(t *testing.T) {
	l, random := newLibrary(t, 40), rand.New(rand.NewPCG(1, 2))
	appended, rewritten := 0, 0
	for step := range 50 {
		// Few seeds, so that copies come and go, before and after their originals.
		changes := map[string]int{}
		for range 1 + random.IntN(3) {
			changes[pathOf(random.IntN(50))] = max(random.IntN(40)-8, deleted)
		}
		reader := opened(t, l.path)
		before := stateOf(reader)
		require.NoError(t, l.update(opened(t, l.path), changes).Save(t.Context(), l.path))
		require.Equal(t, before, stateOf(reader), "step %d: a reader keeps the old state", step)
		require.True(t, reader.Replaced())

		c, fresh := opened(t, l.path), l.fresh()
		require.NoError(t, c.Verify())
		require.Equal(t, stateOf(fresh), stateOf(c), "step %d", step)
		require.Less(t, int(c.FileSize()), 2*len(fresh.storage.bytes), "step %d", step)
		require.LessOrEqual(t, c.Trees(), 10, "step %d", step)
		if os.SameFile(reader.storage.info, c.storage.info) {
			appended++
		} else {
			rewritten++
		}
	}
	assert.Greater(t, appended, 2*rewritten)
	assert.NotZero(t, rewritten)
}

// failingDisk lets some writes and syncs through. The next does half its work, and from then on all fail.
type failingDisk struct {
	*os.File
	left   int
	onStep func()
}

func (d *failingDisk) step() error {
	if d.onStep(); d.left <= 0 {
		d.left--
		return syscall.ENOSPC
	}
	d.left--
	return nil
}

func (d *failingDisk) WriteAt(data []byte, offset int64) (int, error) {
	if err := d.step(); err != nil {
		if d.left == -1 {
			d.File.WriteAt(data[:len(data)/2], offset)
		}
		return 0, err
	}
	return d.File.WriteAt(data, offset)
}

func (d *failingDisk) Sync() error { return d.step() }

func TestAnUpdateThatStopsAtAnyStepLeavesTheOldStateOrTheNew(t *testing.T) {
	changes := map[string]int{pathOf(3): deleted, pathOf(5): 77, pathOf(60): 78}
	for _, killed := range []bool{false, true} {
		outcomes := ""
		for steps, err := 0, error(syscall.ENOSPC); err != nil; steps++ {
			l := newLibrary(t, 40)
			old := opened(t, l.path)
			u := l.update(old, changes)
			before, after := stateOf(old), stateOf(l.fresh())
			require.False(t, u.plan().anew)
			file, openErr := os.OpenFile(l.path, os.O_WRONLY, 0)
			require.NoError(t, openErr)
			isNew := func() bool {
				c := opened(t, l.path)
				require.Contains(t, []state{before, after}, stateOf(c), "after %d steps", steps)
				require.Equal(t, c.Files() != old.Files() || c.NoteCount() != old.NoteCount(), old.Replaced())
				return old.Replaced()
			}
			err = u.extend(t.Context(), &failingDisk{file, steps, func() { isNew() }}, u.plan())
			if require.NoError(t, file.Close()); !killed {
				Trim(l.path)
			}
			require.Equal(t, before, stateOf(old))
			if isNew() {
				outcomes += "n"
			} else {
				outcomes += "o"
			}

			// The next writer carries on from whatever is there, and tidies up.
			require.NoError(t, l.update(opened(t, l.path), changes).Save(t.Context(), l.path))
			Trim(l.path)
			c := opened(t, l.path)
			require.NoError(t, c.Verify())
			require.Equal(t, after, stateOf(c))
			require.Equal(t, c.storage.info.Size(), c.FileSize())
		}
		assert.Regexp(t, "^oooo+nnn+$", outcomes)
	}
}

// countdown is a context that ends when it has been looked at some times, as it is before every write.
type countdown struct {
	context.Context
	left   atomic.Int32
	onLook func()
}

func (c *countdown) Err() error {
	if c.onLook(); c.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestACompactionThatStopsAtAnyStepLeavesTheOldFile(t *testing.T) {
	l, changes := newLibrary(t, 30), map[string]int{pathOf(60): 60}
	for i := range 12 {
		changes[pathOf(i)] = deleted
	}
	reader := opened(t, l.path)
	before, content := stateOf(reader), slices.Clone(reader.storage.bytes)
	steps := 0
	for err := context.Canceled; err != nil; steps++ {
		u := l.update(opened(t, l.path), changes)
		require.True(t, u.plan().anew)
		require.Contains(t, u.plan().retained, true, "one segment is copied")
		// A kill would leave just what there is at that moment.
		ctx := &countdown{Context: t.Context(), onLook: func() {
			now, _ := os.ReadFile(l.path)
			assert.True(t, slices.Equal(content, now))
		}}
		ctx.left.Store(int32(steps))
		err = u.Save(ctx, l.path)
		require.Equal(t, err == nil, reader.Replaced())
		beside, _ := os.ReadDir(filepath.Dir(l.path))
		require.Len(t, beside, 1)
	}
	assert.Greater(t, steps, 6)
	assert.Equal(t, before, stateOf(reader))
	assert.Equal(t, stateOf(l.fresh()), stateOf(opened(t, l.path)))
}

func TestAFullDiskEndsACompactionAtAnyStep(t *testing.T) {
	l := newLibrary(t, 30)
	for steps, err := 0, error(syscall.ENOSPC); err != nil; steps++ {
		file, createErr := os.Create(filepath.Join(t.TempDir(), "draft"))
		require.NoError(t, createErr)
		u, disk := l.update(opened(t, l.path), map[string]int{pathOf(0): deleted}), &failingDisk{File: file, left: steps, onStep: func() {}}
		p := u.plan()
		p.anew = true
		err = u.create(t.Context(), disk, p)
		require.NoError(t, file.Close())
		require.Equal(t, disk.left < 0, errors.Is(err, syscall.ENOSPC), "no failed write goes unnoticed")
	}
}
