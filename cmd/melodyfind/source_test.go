package main

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/testkit/testtunes"
	"melodyfind/internal/web/added"
	"melodyfind/internal/wire"
)

// newHome gives a test a configuration folder of its own, which does not exist yet.
func newHome(t *testing.T) string {
	home := filepath.Join(t.TempDir(), "config", "melodyfind")
	t.Setenv(homeVariable, home)
	return home
}

// indexElsewhere moves to a new folder, indexes one score there, and returns the path of the default index.
func indexElsewhere(t *testing.T, title string, flags ...string) string {
	t.Helper()
	folder := t.TempDir()
	t.Chdir(folder)
	testtunes.Save(t, ".", "tune.mid", testtunes.File(t, title, testtunes.Random(1, 20)))
	result := melodyfind(t, append([]string{"index", "tune.mid"}, flags...)...)
	require.Equal(t, found, result.status, result.stderr)
	return filepath.Join(folder, defaultIndex)
}

func TestWhichIndexIsRead(t *testing.T) {
	newHome(t)
	reads := func(title, note string, flags ...string) {
		t.Helper()
		result := melodyfind(t, append([]string{"info", "--list", "--json"}, flags...)...)
		require.Equal(t, found, result.status, result.stderr)
		assert.Equal(t, title, jsonLines[wire.Info](t, result)[0].List[0].Title)
		assert.Equal(t, note, result.stderr)
	}
	reel, jig := indexElsewhere(t, "Morning Reel"), indexElsewhere(t, "Evening Jig")
	indexElsewhere(t, "Night Waltz", "-i", "other.idx")
	reads("Evening Jig", "melodyfind: using "+jig+", the last index written\n")

	t.Setenv(indexVariable, reel)
	reads("Morning Reel", "melodyfind: using "+reel+", from MELODYFIND_INDEX\n")
	reads("Night Waltz", "", "-i", "other.idx")
	assert.Equal(t, failed, melodyfind(t, "info", "-i", defaultIndex).status)

	refresh := melodyfind(t, "index")
	assert.Equal(t, failed, refresh.status)
	assert.Contains(t, refresh.stderr, "to refresh "+reel+", name it with -i")
	assert.FileExists(t, indexElsewhere(t, "Noon March"))
	reads("Noon March", "")
}

func TestAnIndexThatIsGoneIsNamed(t *testing.T) {
	newHome(t)
	gone := indexElsewhere(t, "Morning Reel")
	require.NoError(t, os.Remove(gone))
	assert.Contains(t, melodyfind(t, "info").stderr, "the last one written, "+gone+", is gone")

	indexElsewhere(t, "Evening Jig")
	t.Chdir(t.TempDir())
	t.Setenv(indexVariable, gone)
	result := melodyfind(t, "info")
	assert.Equal(t, failed, result.status)
	assert.Contains(t, result.stderr, gone+": no such index, though MELODYFIND_INDEX names it")
}

func TestNamingAnIndexLeavesTheConfigurationAlone(t *testing.T) {
	home := newHome(t)
	indexElsewhere(t, "Morning Reel", "-i", defaultIndex)
	assert.Equal(t, found, melodyfind(t, "query", "-i", defaultIndex, "tune.mid").status)
	t.Chdir(t.TempDir())
	assert.Equal(t, failed, melodyfind(t, "index", "missing").status)
	assert.Contains(t, melodyfind(t, "info").stderr, "melodyfind.idx: no such index; make one")
	assert.NoDirExists(t, filepath.Dir(home))
}

func TestAnIndexIsWrittenEvenIfItCannotBeRemembered(t *testing.T) {
	t.Setenv(homeVariable, testtunes.Save(t, t.TempDir(), "a file", nil))
	assert.FileExists(t, indexElsewhere(t, "Morning Reel"))
	assert.Contains(t, melodyfind(t, "index").stderr, "warning: other folders will need -i")
}

func TestWithNoIndexTheMusicAddedOnThePageIsUsed(t *testing.T) {
	t.Setenv(homeVariable, t.TempDir())
	t.Chdir(t.TempDir())
	store, err := addedStore()
	require.NoError(t, err)
	tune := testtunes.Random(1, 30)
	_, err = store.Add(t.Context(), added.File("reel.mid", bytes.NewReader(testtunes.File(t, "", tune))), nil)
	require.NoError(t, err)

	const path = "added:reel.mid"
	assert.Equal(t, path, firstMatch(t, testtunes.Save(t, ".", "query.mid", testtunes.File(t, "", tune[5:20]))).Path)
	assert.Contains(t, melodyfind(t, "info").stderr, "added on the page")
	for _, command := range []string{"inspect", "query", "motifs", "similar"} {
		assert.NotEqual(t, failed, melodyfind(t, command, path).status, command)
	}
	require.NoError(t, store.RemoveSong(t.Context(), path))
	assert.Contains(t, melodyfind(t, "info").stderr, "no such index")
}
