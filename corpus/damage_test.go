package corpus_test

import (
	"bytes"
	"context"
	"errors"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/testkit/testtunes"
)

// damageRig holds a small sound index, and a query of each kind that finds something in it.
type damageRig struct {
	sound   []byte
	queries []*corpus.Query
}

func newDamageRig(tb testing.TB) damageRig {
	folder, tune := saveTunes(tb, tb.TempDir(), 0, 2), testtunes.Random(1, 14)
	testtunes.Save(tb, folder, "copy.mid", testtunes.File(tb, "", testtunes.Random(1, tuneLength)))
	testtunes.Save(tb, folder, "duet.mid", testtunes.File(tb, "", tune, testtunes.Retimed(testtunes.Random(5, 14), 0.1, 1)))
	testtunes.Save(tb, folder, "bad.mid", []byte("text"))
	index := filepath.Join(tb.TempDir(), "sound.idx")
	update(tb, index, folder)
	sound, err := os.ReadFile(index)
	require.NoError(tb, err)
	return damageRig{sound, []*corpus.Query{
		played(tb, tune), typed(tb, tune), sung(tb, testtunes.Singer{}, tune), parseQuery(tb, []byte("*UDU")),
	}}
}

// use does all that can be done with an index, and returns every error.
func (r damageRig) use(ctx context.Context, c *corpus.Corpus) (errs []error) {
	_, infoErr := c.Info()
	listed, listErr := c.List("", 0)
	errs = append(errs, infoErr, listErr)
	for _, listing := range listed {
		if _, err := c.Score(listing.Path); !errors.Is(err, fs.ErrNotExist) {
			errs = append(errs, err)
		}
	}
	for _, query := range r.queries {
		for _, options := range []corpus.SearchOptions{topTen, {Exact: true, AtStart: true, Filter: "tune"}} {
			_, err := c.Search(ctx, query, options)
			errs = append(errs, err)
		}
	}
	return errs
}

func (r damageRig) check(t *testing.T, path string, content []byte) {
	require.NoError(t, os.WriteFile(path, content, 0o666))
	c, err := corpus.Open(path)
	if err != nil {
		require.ErrorContains(t, err, path)
		return
	}
	defer c.Close()
	if !bytes.Equal(content, r.sound) {
		require.ErrorIs(t, c.Verify(), corpus.ErrDamaged)
	}
	for _, err := range r.use(t.Context(), c) {
		if err != nil {
			require.ErrorIs(t, err, corpus.ErrDamaged)
		}
	}
}

func TestAFlippedBitGivesAnErrorOrAnAnswer(t *testing.T) {
	rig, path, random := newDamageRig(t), newIndexPath(t), rand.New(rand.NewPCG(1, 2))
	for range 300 {
		flipped := bytes.Clone(rig.sound)
		flipped[random.IntN(len(flipped))] ^= 1 << random.IntN(8)
		rig.check(t, path, flipped)
	}
}

func FuzzDamagedIndex(f *testing.F) {
	rig := newDamageRig(f)
	format1, err := os.ReadFile("testdata/format-1.idx")
	require.NoError(f, err)
	sound := map[bool][]byte{false: rig.sound, true: format1}
	f.Add(false, uint16(700), []byte{0xff, 0xff, 0xff, 0x7f})
	f.Add(true, uint16(700), []byte{0xff, 0xff, 0xff, 0x7f})
	f.Fuzz(func(t *testing.T, old bool, at uint16, garbage []byte) {
		damaged := bytes.Clone(sound[old])
		copy(damaged[int(at)%len(damaged):], garbage)
		damageRig{sound[old], rig.queries}.check(t, newIndexPath(t), damaged)
	})
}

func TestAnIndexCutOffWhileOpenGivesAnError(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows does not let a mapped file shrink")
	}
	rig, path := newDamageRig(t), newIndexPath(t)
	require.NoError(t, os.WriteFile(path, rig.sound, 0o666))
	c := open(t, path)
	require.NoError(t, errors.Join(rig.use(t.Context(), c)...))
	require.NoError(t, os.Truncate(path, 0))
	for _, err := range rig.use(t.Context(), c) {
		assert.ErrorIs(t, err, corpus.ErrDamaged)
	}
	require.NoError(t, c.Close())
	assert.ErrorIs(t, c.Verify(), fs.ErrClosed)
}
