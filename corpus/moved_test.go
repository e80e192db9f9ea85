package corpus_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/store/catalog"
	"melodyfind/internal/testkit/testtunes"
)

// pathOfTune returns where an index says that one of the made-up tunes is.
func pathOfTune(t *testing.T, index string, seed int) string {
	t.Helper()
	c := open(t, index)
	defer c.Close()
	match := search(t, c, typed(t, testtunes.Random(seed, 20)), topTen)[0]
	assert.Empty(t, match.Copies)
	_, err := c.Score(match.Path)
	assert.NoError(t, err)
	return match.Path
}

func TestACollectionMovesWithItsIndex(t *testing.T) {
	for _, c := range []struct{ index, scores string }{{"all.idx", "."}, {"all.idx", "midi"}, {"indexes/all.idx", "midi/folk"}} {
		top := t.TempDir()
		from, to, stays := filepath.Join(top, "a-disk"), filepath.Join(top, "z", "disk"), saveTunes(t, filepath.Join(top, "m"), 8, 9)
		saveTunes(t, filepath.Join(from, c.scores), 0, 3)
		saveTunes(t, filepath.Join(from, c.scores, "left out"), 3, 4)
		require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(from, c.index)), 0o777))
		update(t, filepath.Join(from, c.index), filepath.Join(from, c.scores), stays)
		remove(t, filepath.Join(from, c.index), filepath.Join(from, c.scores, "left out"))
		require.NoError(t, os.Mkdir(filepath.Dir(to), 0o777))
		require.NoError(t, os.Rename(from, to))

		index := filepath.Join(to, c.index)
		for _, wantWritten := range []bool{true, false} {
			assert.Equal(t, filepath.Join(to, c.scores, tuneName(1)), pathOfTune(t, index, 1))
			assert.Equal(t, filepath.Join(stays, tuneName(8)), pathOfTune(t, index, 8))
			report := update(t, index)
			assert.Equal(t, [4]int{4, 0, 0, 0}, [4]int{report.Scores, report.Read, report.Removed, len(report.Unreachable)})
			assert.Equal(t, wantWritten, report.Written)
		}
	}
}

func TestACopyOfACollectionAndItsIndexStandsAlone(t *testing.T) {
	from, to := saveTunes(t, t.TempDir(), 0, 3), t.TempDir()
	update(t, filepath.Join(from, "all.idx"), from)
	alone := testtunes.Save(t, t.TempDir(), "all.idx", contentOf(t, filepath.Join(from, "all.idx")))
	assert.Equal(t, filepath.Join(from, tuneName(1)), pathOfTune(t, alone, 1), "the index was copied without its scores")

	require.NoError(t, os.CopyFS(to, os.DirFS(from)))
	assert.Equal(t, filepath.Join(to, tuneName(1)), pathOfTune(t, filepath.Join(to, "all.idx"), 1))
	assert.Equal(t, 3, update(t, filepath.Join(to, "all.idx"), to).Scores)
}

func TestIndexingAMovedFolderAgainDoublesNothing(t *testing.T) {
	for _, added := range []string{"disk2", "disk2/midi"} {
		top, index := t.TempDir(), newIndexPath(t)
		update(t, index, saveTunes(t, filepath.Join(top, "disk1", "midi"), 0, 3))
		require.NoError(t, os.Rename(filepath.Join(top, "disk1"), filepath.Join(top, "disk2")))
		report := update(t, index, filepath.Join(top, added))
		assert.Equal(t, [3]int{3, 0, 0}, [3]int{report.Scores, report.Read, len(report.Unreachable)})
		assert.Equal(t, filepath.Join(top, "disk2", "midi", tuneName(1)), pathOfTune(t, index, 1))
	}
}

func TestAnotherFolderWithAFewOfTheSameFilesIsNoMove(t *testing.T) {
	disk, index := saveTunes(t, filepath.Join(t.TempDir(), "disk"), 0, 6), newIndexPath(t)
	update(t, index, disk)
	require.NoError(t, os.RemoveAll(disk))
	report := update(t, index, saveTunes(t, t.TempDir(), 4, 8))
	assert.Equal(t, 10, report.Scores)
	assert.Len(t, report.Unreachable, 1)
}

func TestAnIndexOfFormat1FindsItsMovedScoresIfNearlyAllAreThere(t *testing.T) {
	for _, there := range []int{1, 4} {
		folder := t.TempDir()
		index := testtunes.Save(t, folder, "old.idx", contentOf(t, "testdata/format-1.idx"))
		// Its files are known by name and size alone.
		old, err := catalog.Open(index)
		require.NoError(t, err)
		var moved string
		for file := range there {
			moved = testtunes.Save(t, filepath.Join(folder, "example-scores"), filepath.Base(old.Path(file)), make([]byte, old.Source(file).Size))
		}
		all := there == old.Files()
		require.NoError(t, old.Close())
		_, err = open(t, index).Score(moved)
		assert.Equal(t, all, err == nil)
		if !all {
			assert.Equal(t, 4, update(t, index).Scores)
		}
	}
}

func TestAnArchiveMovesOnlyIfItHoldsTheSameFiles(t *testing.T) {
	disk, index := filepath.Join(t.TempDir(), "disk"), newIndexPath(t)
	update(t, index, testtunes.Save(t, disk, "set.tar", tarOfTunes(t, 1, 2)))
	require.NoError(t, os.RemoveAll(disk))
	assert.Equal(t, 4, update(t, index, testtunes.Save(t, t.TempDir(), "set.tar", tarOfTunes(t, 3, 4))).Scores)

	renamed := testtunes.Save(t, t.TempDir(), "renamed.tar", tarOfTunes(t, 1, 2))
	report := update(t, index, renamed)
	assert.Equal(t, [3]int{4, 0, 0}, [3]int{report.Scores, report.Read, len(report.Unreachable)})
	assert.Equal(t, filepath.Join(renamed, tuneName(1)), pathOfTune(t, index, 1))
}
