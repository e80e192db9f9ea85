package corpus_test

import (
	"bytes"
	"context"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/testkit/testtunes"
)

func newIndexPath(t *testing.T) string { return filepath.Join(t.TempDir(), "test.idx") }

func contentOf(t *testing.T, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	return content
}

func remove(t *testing.T, index string, paths ...string) corpus.Report {
	t.Helper()
	report, err := corpus.Update(t.Context(), index, corpus.UpdateOptions{Remove: paths})
	require.NoError(t, err)
	return report
}

// everything returns what a corpus holds, and its exact answers to a few queries.
func everything(t *testing.T, c *corpus.Corpus) (all struct {
	Info    corpus.Info
	Scores  []*corpus.Score
	Matches [][]corpus.Match
}) {
	info, err := c.Info()
	require.NoError(t, err)
	all.Info = corpus.Info{Scores: info.Scores, Distinct: info.Distinct, Lines: info.Lines, Notes: info.Notes, Roots: info.Roots, Skipped: info.Skipped}
	listed, err := c.List("", 0)
	require.NoError(t, err)
	for _, listing := range listed {
		score, err := c.Score(listing.Path)
		require.NoError(t, err)
		all.Scores = append(all.Scores, score)
		all.Matches = append(all.Matches, search(t, c, typed(t, score.Lines[0].Notes[:5]), corpus.SearchOptions{Exact: true}))
	}
	return all
}

func TestAnyRunOfChangesEndsAsAFreshBuildDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	folder, index := saveTunes(t, t.TempDir(), 100, 101), newIndexPath(t)
	update(t, index, folder)
	for step := range 40 {
		// Few names and few tunes, so that files are often replaced, and copies come and go.
		path, wantRead := filepath.Join(folder, "sub", tuneName(random.IntN(6))), 1
		tune := testtunes.Random(random.IntN(4), 30)
		switch random.IntN(5) {
		case 0:
			os.Remove(path)
			wantRead = 0
		case 1:
			testtunes.Save(t, "", path, []byte("<html>Not found</html>"))
		case 2:
			testtunes.Save(t, "", path, testtunes.File(t, "Duet", tune, testtunes.Retimed(testtunes.Random(9, 20), 0.1, 1)))
		default:
			testtunes.Save(t, "", path, testtunes.File(t, "Take "+tuneName(step), tune))
		}
		if wantRead == 1 {
			require.NoError(t, os.Chtimes(path, time.Time{}, time.Unix(int64(step), 0)))
		}
		require.Equal(t, wantRead, update(t, index).Read, "step %d", step)
		fresh := newIndexPath(t)
		update(t, fresh, folder)
		require.Equal(t, everything(t, open(t, fresh)), everything(t, open(t, index)), "step %d", step)
	}
}

func TestNothingChangedRewritesNothing(t *testing.T) {
	folder, index := saveTunes(t, t.TempDir(), 0, 3), newIndexPath(t)
	bad := testtunes.Save(t, folder, "bad.mid", []byte("text"))
	first := update(t, index, folder)
	opened := open(t, index)
	for _, again := range []corpus.Report{update(t, index), update(t, index, folder)} {
		assert.Equal(t, corpus.Report{Scores: 3, Notes: 3 * tuneLength, Skipped: first.Skipped,
			Warnings: []corpus.Remark{}, Unreachable: []corpus.Remark{}}, again)
	}
	assert.Equal(t, bad, first.Skipped[0].Path)
	assert.False(t, opened.Replaced())

	update(t, index, saveTunes(t, t.TempDir(), 3, 4))
	assert.True(t, opened.Replaced())
	assert.Equal(t, tuneName(1), names(search(t, opened, typed(t, testtunes.Random(1, 20)), topTen))[0], "the old file stays usable")
}

func TestAnUnreachableFolderKeepsItsScoresUntilRemoved(t *testing.T) {
	home, disk, index := saveTunes(t, t.TempDir(), 0, 2), saveTunes(t, filepath.Join(t.TempDir(), "disk"), 2, 5), newIndexPath(t)
	update(t, index, home, disk)
	require.NoError(t, os.Rename(disk, disk+"-unplugged"))
	saveTunes(t, home, 5, 6)

	report := update(t, index)
	assert.Equal(t, 6, report.Scores)
	require.Len(t, report.Unreachable, 1)
	assert.Equal(t, disk, report.Unreachable[0].Path)
	assert.Equal(t, tuneName(3), names(search(t, open(t, index), typed(t, testtunes.Random(3, 20)), topTen))[0])

	require.NoError(t, os.Mkdir(disk, 0o777))
	report = update(t, index)
	assert.Equal(t, 6, report.Scores, "an empty mount point")
	assert.Len(t, report.Unreachable, 1)
	assert.False(t, report.Written)

	report = remove(t, index, disk)
	assert.Equal(t, [3]int{3, 3, 0}, [3]int{report.Scores, report.Removed, len(report.Unreachable)})
}

func TestASingleFileThatIsDeletedIsDropped(t *testing.T) {
	folder, index := saveTunes(t, t.TempDir(), 0, 2), newIndexPath(t)
	update(t, index, filepath.Join(folder, tuneName(0)), filepath.Join(folder, tuneName(1)))
	require.NoError(t, os.Remove(filepath.Join(folder, tuneName(0))))
	report := update(t, index)
	assert.Equal(t, 1, report.Scores)
	assert.Empty(t, report.Unreachable)
}

func TestAMissingPathDoesNotStopTheOthers(t *testing.T) {
	folder, index := saveTunes(t, t.TempDir(), 0, 2), newIndexPath(t)
	typo := filepath.Join(t.TempDir(), "typo")
	report := update(t, index, typo, folder)
	assert.Equal(t, 2, report.Scores)
	require.Len(t, report.Skipped, 1)
	assert.Equal(t, typo, report.Skipped[0].Path)
	assert.False(t, update(t, index, typo, folder).Written)
	assert.Empty(t, update(t, index).Skipped, "it is not remembered")
}

func TestAFolderWhoseScoresAreAllDeletedIsEmptied(t *testing.T) {
	folder, index := saveTunes(t, t.TempDir(), 0, 1), newIndexPath(t)
	update(t, index, folder)
	require.NoError(t, os.Rename(filepath.Join(folder, tuneName(0)), filepath.Join(folder, "tune.bak")))
	assert.Equal(t, 1, update(t, index, folder).Removed)
}

func TestARemovedSubfolderStaysOutUntilAddedAgain(t *testing.T) {
	folder, index := saveTunes(t, t.TempDir(), 0, 2), newIndexPath(t)
	inner := saveTunes(t, filepath.Join(folder, "inner"), 2, 5)
	assert.Equal(t, 5, update(t, index, folder, inner).Scores, "overlapping roots list a file once")
	assert.Equal(t, 2, remove(t, index, inner).Scores)
	assert.Equal(t, 2, update(t, index).Scores)
	assert.Equal(t, 3, update(t, index, filepath.Join(inner, tuneName(2))).Scores)
	assert.Equal(t, 5, update(t, index, inner).Scores)

	_, err := corpus.Update(t.Context(), index, corpus.UpdateOptions{Remove: []string{filepath.Join(folder, "typo")}})
	assert.ErrorContains(t, err, "not in the index")

	assert.Zero(t, remove(t, index, folder).Scores)
	assert.Empty(t, search(t, open(t, index), typed(t, testtunes.Random(1, 20)), topTen))
	assert.Empty(t, search(t, open(t, index), sung(t, testtunes.Singer{}, testtunes.Random(1, 20)), topTen))
}

func TestScoresInArchivesAndCopies(t *testing.T) {
	folder, tune := t.TempDir(), testtunes.Random(1, 30)
	archive := zipOf(t, "songs/B.MID", testtunes.File(t, "Saved again", tune))
	zipped := filepath.Join(testtunes.Save(t, folder, "old.zip", archive), "songs", "B.MID")
	first := testtunes.Save(t, folder, "a.kar", testtunes.File(t, "The first", tune))

	c := build(t, folder)
	matches := search(t, c, typed(t, tune[:12]), topTen)
	require.Len(t, matches, 1)
	assert.Equal(t, first, matches[0].Path)
	assert.Equal(t, []string{zipped}, matches[0].Copies)
	assert.Len(t, search(t, c, typed(t, tune[:12]), corpus.SearchOptions{Filter: "saved"}), 1, "a copy's title counts")

	score, err := c.Score(zipped)
	require.NoError(t, err)
	assert.Equal(t, "Saved again", score.Title)
	assert.Equal(t, tune, score.Notes)
	_, err = c.Score(filepath.Join(folder, "old.zip"))
	assert.ErrorIs(t, err, fs.ErrNotExist)
}

func TestAFailedUpdateChangesNothing(t *testing.T) {
	folder, index := saveTunes(t, t.TempDir(), 0, 2), newIndexPath(t)
	update(t, index, folder)
	sound := contentOf(t, index)
	damaged := bytes.Clone(sound)
	damaged[len(damaged)/2] ^= 1
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	more := saveTunes(t, t.TempDir(), 2, 4)
	for name, c := range map[string]struct {
		ctx     context.Context
		content []byte
		add     string
		want    error
	}{
		"not an index":   {t.Context(), []byte("my thesis"), more, corpus.ErrNotIndex},
		"an empty file":  {t.Context(), []byte{}, more, corpus.ErrNotIndex},
		"damaged":        {t.Context(), damaged, more, corpus.ErrDamaged},
		"newer":          {t.Context(), append([]byte("melodyfind-index\x63"), sound[17:]...), more, corpus.ErrNewer},
		"interrupted":    {cancelled, sound, more, context.Canceled},
		"a missing path": {t.Context(), sound, filepath.Join(more, "typo"), corpus.ErrNothingToIndex},
		"no MIDI":        {t.Context(), sound, t.TempDir(), corpus.ErrNothingToIndex},
	} {
		require.NoError(t, os.WriteFile(index, c.content, 0o666))
		_, err := corpus.Update(c.ctx, index, corpus.UpdateOptions{Add: []string{c.add}})
		assert.ErrorIs(t, err, c.want, name)
		assert.Equal(t, c.content, contentOf(t, index), name)
		beside, err := os.ReadDir(filepath.Dir(index))
		require.NoError(t, err)
		assert.Len(t, beside, 1, name)
	}
}

func TestUpdatesAtOnceAllLand(t *testing.T) {
	index := newIndexPath(t)
	var runs sync.WaitGroup
	for i := range 4 {
		folder := saveTunes(t, t.TempDir(), 5*i, 5*i+5)
		runs.Go(func() {
			_, err := corpus.Update(t.Context(), index, corpus.UpdateOptions{Add: []string{folder}})
			assert.NoError(t, err)
		})
	}
	runs.Wait()
	info, err := open(t, index).Info()
	require.NoError(t, err)
	assert.Equal(t, 20, info.Scores)
}

func TestWhatAKilledUpdateLeftIsIgnoredAndThenCleared(t *testing.T) {
	index := newIndexPath(t)
	update(t, index, saveTunes(t, t.TempDir(), 0, 2))
	sound := contentOf(t, index)
	require.NoError(t, os.WriteFile(index, append(bytes.Clone(sound), sound[64:999]...), 0o666))
	c := open(t, index)
	require.NoError(t, c.Verify())
	require.NoError(t, c.Close())
	assert.False(t, update(t, index).Written)
	assert.Equal(t, sound, contentOf(t, index))
}
