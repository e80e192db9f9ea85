package corpus_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/testkit/testtunes"
)

func setTime(t *testing.T, path string, second int64) {
	t.Helper()
	require.NoError(t, os.Chtimes(path, time.Time{}, time.Unix(second, 0)))
}

func TestAnIndexMovedNextToAStrayCopyLosesNothing(t *testing.T) {
	for _, unplugged := range []bool{false, true} {
		home, other := saveTunes(t, t.TempDir(), 0, 20), saveTunes(t, t.TempDir(), 0, 1)
		update(t, filepath.Join(home, "all.idx"), home)
		index := filepath.Join(other, "all.idx")
		require.NoError(t, os.Rename(filepath.Join(home, "all.idx"), index))
		if unplugged {
			require.NoError(t, os.RemoveAll(home))
		}
		report := update(t, index)
		assert.Equal(t, [2]int{20, 0}, [2]int{report.Scores, report.Removed})
		assert.Equal(t, unplugged, len(report.Unreachable) > 0)
		assert.Equal(t, filepath.Join(home, tuneName(5)), pathOfTune(t, index, 5))
	}
}

func TestAMoveIsJudgedByAllTheFiles(t *testing.T) {
	disk, half, index := saveTunes(t, t.TempDir(), 0, 64), t.TempDir(), newIndexPath(t)
	for seed := 0; seed < 64; seed += 2 { // just those that an even sample takes
		saveTunes(t, half, seed, seed+1)
	}
	update(t, index, disk)
	require.NoError(t, os.RemoveAll(disk))
	assert.Zero(t, update(t, index, half).Removed)

	disk, index = t.TempDir(), newIndexPath(t)
	update(t, index, testtunes.Save(t, disk, "set.tar", tarOfTunes(t, 1, 2, 3, 4)))
	require.NoError(t, os.RemoveAll(disk))
	assert.Zero(t, update(t, index, testtunes.Save(t, t.TempDir(), "set.tar", tarOfTunes(t, 1, 4))).Removed)
}

func TestAccidentsKeepTheScoresAndSaySo(t *testing.T) {
	const many = 10
	evict := func(path string) {
		require.NoError(t, os.Rename(path, filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+".icloud")))
	}
	empty := func(folder string) {
		require.NoError(t, os.RemoveAll(folder))
		require.NoError(t, os.Mkdir(folder, 0o777))
	}
	inner := zipOf(t, tuneName(50), testtunes.File(t, "", testtunes.Random(50, tuneLength)))
	for name, accident := range map[string]func(root, single string){
		"a file in iCloud":      func(root, _ string) { evict(filepath.Join(root, "few", tuneName(20))) },
		"a root in iCloud":      func(_, single string) { evict(single) },
		"an archive in iCloud":  func(root, _ string) { evict(filepath.Join(root, "set.tar")) },
		"a file left empty":     func(root, _ string) { testtunes.Save(t, root, "few/"+tuneName(20), nil) },
		"an archive left empty": func(root, _ string) { testtunes.Save(t, root, "set.tar", nil) },
		"an archive cut between members": func(root, _ string) {
			testtunes.Save(t, root, "set.tar", tarOfTunes(t, 30, 31)[:1024])
		},
		"damage to an inner archive": func(root, _ string) {
			testtunes.Save(t, root, "outer.zip", zipOf(t, "mid.zip", zipOf(t, "in.zip", inner[:20])))
		},
		"an unmounted subfolder": func(root, _ string) { empty(filepath.Join(root, "many")) },
		"an old mount point": func(root, _ string) {
			empty(filepath.Join(root, "few"))
			setTime(t, filepath.Join(root, "few"), 1)
		},
		"litter in a mount point": func(_, single string) {
			empty(filepath.Dir(single))
			testtunes.Save(t, filepath.Dir(single), ".DS_Store", nil)
		},
		"another disk": func(root, _ string) { empty(root); saveTunes(t, root, 70, 72) },
		"a stray copy in a mount point": func(root, _ string) {
			empty(root)
			setTime(t, filepath.Join(saveTunes(t, filepath.Join(root, "many"), 0, 1), tuneName(0)), 1)
		},
	} {
		root, single, index := t.TempDir(), filepath.Join(saveTunes(t, t.TempDir(), 40, 41), tuneName(40)), newIndexPath(t)
		saveTunes(t, filepath.Join(root, "many"), 0, many)
		saveTunes(t, filepath.Join(root, "few"), 20, 22)
		testtunes.Save(t, root, "set.tar", tarOfTunes(t, 30, 31))
		testtunes.Save(t, root, "outer.zip", zipOf(t, "mid.zip", zipOf(t, "in.zip", inner)))
		require.Equal(t, many+6, update(t, index, root, single).Scores)
		accident(root, single)
		for range 2 {
			report := update(t, index)
			assert.Zero(t, report.Removed, name)
			assert.NotEmpty(t, report.Unreachable, name)
		}
	}
}

func TestAFolderOfOneArchiveIsNoAccidentWhenThatChanges(t *testing.T) {
	root, index, seeds := t.TempDir(), newIndexPath(t), []int{1, 2, 3, 4, 5, 6, 7, 8, 9}
	archive := testtunes.Save(t, root, "set.tar", tarOfTunes(t, seeds...))
	update(t, index, root)
	testtunes.Save(t, root, "set.tar", tarOfTunes(t, append(seeds, 10)...))
	assert.Equal(t, 10, update(t, index).Scores)
	require.NoError(t, os.Rename(archive, filepath.Join(root, "renamed.tar")))
	report := update(t, index)
	assert.Equal(t, [2]int{10, 0}, [2]int{report.Scores, len(report.Unreachable)})
}

func TestTidyingUpIsNoAccident(t *testing.T) {
	root, index := t.TempDir(), newIndexPath(t)
	inbox, sorted := saveTunes(t, filepath.Join(root, "inbox"), 0, 20), filepath.Join(root, "sorted")
	update(t, index, root)
	counts := func(r corpus.Report) [2]int { return [2]int{r.Scores, len(r.Unreachable)} }
	require.NoError(t, os.Rename(inbox, sorted))
	require.NoError(t, os.Mkdir(inbox, 0o777))
	assert.Equal(t, [2]int{20, 0}, counts(update(t, index)), "all moved within the root")

	for seed := 10; seed < 20; seed++ {
		require.NoError(t, os.Remove(filepath.Join(sorted, tuneName(seed))))
	}
	assert.Equal(t, [2]int{10, 0}, counts(update(t, index)), "half deleted")

	require.NoError(t, os.RemoveAll(sorted))
	saveTunes(t, inbox, 30, 32)
	assert.Equal(t, [2]int{10, 1}, counts(update(t, index)), "all replaced, which another disk looks like too")
	report, err := corpus.Update(t.Context(), index, corpus.UpdateOptions{Remove: []string{root}, Add: []string{root}})
	require.NoError(t, err)
	assert.Equal(t, [2]int{2, 0}, counts(report))
}

func TestNoRunOfMovesUnpluggingsAndStrayCopiesLosesAScore(t *testing.T) {
	for seed := range uint64(4) {
		random, top := rand.New(rand.NewPCG(seed, 2)), t.TempDir()
		disk, alive := saveTunes(t, filepath.Join(top, "disk"), 0, 16), map[string]int{}
		for tune := range 16 {
			alive[tuneName(tune)] = tune
		}
		index := filepath.Join(disk, "all.idx")
		update(t, index, disk)
		for step := range 12 {
			place, some := filepath.Join(top, fmt.Sprint(step)), slices.Sorted(maps.Values(alive))[random.IntN(len(alive))]
			strayIn := func(folder string) string {
				setTime(t, filepath.Join(saveTunes(t, folder, some, some+1), tuneName(some)), int64(step))
				return folder
			}
			moveIndex := func(folder string) {
				require.NoError(t, os.Rename(index, filepath.Join(folder, "all.idx")))
				index = filepath.Join(folder, "all.idx")
			}
			switch random.IntN(5) {
			case 0:
				require.NoError(t, os.Remove(filepath.Join(disk, tuneName(some))))
				delete(alive, tuneName(some))
				alive[tuneName(100+step)] = 100 + step
				saveTunes(t, disk, 100+step, 101+step)
			case 1:
				moveIndex(strayIn(place))
			case 2:
				moveIndex(disk)
				update(t, index)
				require.NoError(t, os.Rename(disk, place))
				disk, index = place, filepath.Join(place, "all.idx")
			default:
				moveIndex(strayIn(place))
				require.NoError(t, os.Rename(disk, disk+"-unplugged"))
				if random.IntN(2) == 0 {
					strayIn(disk)
				}
				report := update(t, index)
				require.Zero(t, report.Removed, "seed %d, step %d", seed, step)
				require.NotEmpty(t, report.Unreachable)
				require.NoError(t, os.RemoveAll(disk))
				require.NoError(t, os.Rename(disk+"-unplugged", disk))
			}
			require.Empty(t, update(t, index).Unreachable)
			c := open(t, index)
			listed, err := c.List("", 0)
			require.NoError(t, err)
			require.Len(t, listed, len(alive), "seed %d, step %d", seed, step)
			for name := range alive {
				_, err := c.Score(filepath.Join(disk, name))
				require.NoError(t, err, "seed %d, step %d", seed, step)
			}
			require.NoError(t, c.Close())
		}
	}
}

func zipOf(t *testing.T, name string, content []byte) []byte {
	var archive bytes.Buffer
	writer := zip.NewWriter(&archive)
	member, err := writer.Create(name)
	require.NoError(t, err)
	_, err = member.Write(content)
	require.NoError(t, err)
	require.NoError(t, writer.Close())
	return archive.Bytes()
}
