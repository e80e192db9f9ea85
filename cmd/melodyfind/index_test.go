package main

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/testkit/testtunes"
	"melodyfind/internal/wire"
)

func tuneFolder(t *testing.T, from, to, notes int) string {
	folder := t.TempDir()
	for seed := from; seed < to; seed++ {
		testtunes.Save(t, folder, fmt.Sprint("tune", seed, ".MID"), testtunes.File(t, "", testtunes.Random(seed, notes)))
	}
	return folder
}

func TestIndexQueryInspectAndInfo(t *testing.T) {
	folder, elsewhere := tuneFolder(t, 0, 5, 40), t.TempDir()
	bad := testtunes.Save(t, folder, "bad.mid", nil)
	t.Chdir(elsewhere)

	first := melodyfind(t, "index", folder)
	assert.Equal(t, "melodyfind.idx now holds 5 scores, 200 notes. Read 6 files, skipped 1.\n", first.stdout)
	assert.Contains(t, first.stderr, "skipped "+bad)
	assert.Equal(t, "melodyfind.idx is up to date: 5 scores, 200 notes.\n", melodyfind(t, "index").stdout)
	report := jsonLines[corpus.Report](t, melodyfind(t, "index", "--json"))[0]
	assert.Equal(t, [4]int{5, 200, 0, 1}, [4]int{report.Scores, report.Notes, report.Read, len(report.Skipped)})

	passage := testtunes.Random(3, 40)[10:25]
	query := testtunes.Save(t, elsewhere, "query.mid", testtunes.File(t, "", passage))
	match := firstMatch(t, query)
	place := match.Occurrences[0]
	notes := jsonLines[wire.Score](t, melodyfind(t, "inspect", "--json", match.Path))[0].Lines[place.Line].Notes
	assert.Equal(t, "tune3", match.Title)
	assert.Equal(t, [2]float64{passage[0].Start, passage[14].End}, [2]float64{place.Start, place.End})
	assert.Equal(t, [2]float64{place.Start, place.End}, [2]float64{notes[place.Note].Start, notes[place.Note+place.Notes-1].End})

	require.NoError(t, os.RemoveAll(folder))
	assert.Equal(t, match, firstMatch(t, query), "a query needs no MIDI files")
	assert.Contains(t, melodyfind(t, "index").stderr, "cannot reach "+folder)
	assert.Contains(t, melodyfind(t, "info", "--verify").stdout, "Holds    5 scores, 5 lines, 200 notes\n")

	content, err := os.ReadFile(defaultIndex)
	require.NoError(t, err)
	content[len(content)-1] ^= 1
	testtunes.Save(t, elsewhere, "flipped.idx", content)
	assert.Contains(t, melodyfind(t, "info", "--verify", "-i", "flipped.idx").stderr, "flipped.idx: the index is damaged")

	assert.Contains(t, melodyfind(t, "index", "--remove", folder).stdout, "now holds 0 scores")
	assert.Equal(t, foundNothing, melodyfind(t, "query", query).status)
}

func TestAStoppedUpdateLeavesAWholeIndex(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot send these signals")
	}
	few, many, home := tuneFolder(t, 0, 2, 40), tuneFolder(t, 2, 22, 5000), t.TempDir()
	index := filepath.Join(home, "test.idx")
	began := time.Now()
	require.NoError(t, process(t, "index", "-i", index, few, many).Run())
	whole := time.Since(began) // only spreads the signals over a run; any outcome of the race must pass

	const moments = 12
	for moment := range moments {
		require.Equal(t, found, melodyfind(t, "index", "-i", index, "--remove", many).status)
		cmd := process(t, "index", "-i", index, many)
		require.NoError(t, cmd.Start())
		time.Sleep(whole * time.Duration(moment) / (moments - 2))
		_ = cmd.Process.Signal([]os.Signal{syscall.SIGKILL, syscall.SIGKILL, os.Interrupt}[moment%3]) // it may have finished
		_ = cmd.Wait()

		info := melodyfind(t, "info", "-i", index, "--verify", "--json")
		require.Equal(t, found, info.status, info.stderr)
		assert.Contains(t, []int{2, 22}, jsonLines[wire.Info](t, info)[0].Scores)
		require.Equal(t, found, melodyfind(t, "index", "-i", index, many).status)
		beside, err := os.ReadDir(home)
		require.NoError(t, err)
		assert.Len(t, beside, 1, "the next run leaves no litter")
	}
}

func TestManyWarningsAreSummedUpAndCanBeListedLater(t *testing.T) {
	folder, index := t.TempDir(), filepath.Join(t.TempDir(), "test.idx")
	for seed := range 10 {
		whole := testtunes.File(t, "", testtunes.Random(seed, 40))
		testtunes.Save(t, folder, fmt.Sprint("cut", seed, ".mid"), whole[:len(whole)-20])
		testtunes.Save(t, folder, fmt.Sprint("empty", seed, ".mid"), nil)
	}
	assert.Equal(t, "melodyfind: 10 files are damaged, and read as far as possible: the file is cut off (10 files)\n"+
		"melodyfind: 10 files are skipped: not a MIDI file: it is empty (10 files)\n"+
		"melodyfind: add --warnings to this command to list them\n", melodyfind(t, "index", "-i", index, folder).stderr)

	listed := melodyfind(t, "index", "-i", index, "--warnings", "--remove", filepath.Join(folder, "cut0.mid")).stderr
	assert.Equal(t, 9, strings.Count(listed, "the file is cut off"))
	assert.Equal(t, 10, strings.Count(listed, "it is empty"))
	assert.Contains(t, listed, "warning: "+filepath.Join(folder, "cut7.mid"))
}

func TestRemoveTakesWildcardsWhereTheShellLeavesThem(t *testing.T) {
	defer func(was bool) { leavesWildcards = was }(leavesWildcards)
	leavesWildcards = true
	t.Chdir(tuneFolder(t, 8, 12, 20))
	melodyfind(t, "index", ".")
	assert.Contains(t, melodyfind(t, "index", "--remove", "tune1?.mid").stdout, "removed 2")
}
