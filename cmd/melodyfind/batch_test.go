package main

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/testkit/testtunes"
	"melodyfind/internal/wire"
)

func TestAFolderStandsForItsScoresInOrder(t *testing.T) {
	carol, err := os.ReadFile(motifCarol)
	require.NoError(t, err)
	t.Chdir(t.TempDir())
	require.NoError(t, os.Mkdir("set", 0o777))
	var want []string
	for i := range 40 {
		want = append(want, testtunes.Save(t, "set", fmt.Sprintf("%02d.mid", i), carol))
	}
	book := testtunes.Save(t, "set", "book.abc", []byte("X:1\nK:C\nCEGE CEGE|\n\nX:2\nK:G\nGBdB GBdB|\n"))
	want = append(want, book+"#1", book+"#2", testtunes.Save(t, "set", "broken.mid", []byte("MThd")))
	want = append(want, filepath.Join(testtunes.Save(t, "set", "more.zip", zipOf(t, "old/carol.mid", carol)), "old", "carol.mid"))
	testtunes.Save(t, "set", "notes.xml", []byte("<notes/>"))

	for _, command := range [][]string{{"motifs"}, {"inspect"}, {"motifs", "--squares", "--top", "0"}} {
		together := melodyfind(t, append(command, "--json", "set")...)
		assert.Equal(t, failed, together.status)
		assert.Contains(t, together.stderr, "broken.mid")
		var got []string
		for _, line := range jsonLines[pathFailure](t, together) {
			got = append(got, line.Path)
			assert.Equal(t, line.Path == want[42], line.Error != "", line.Path)
		}
		assert.Equal(t, want, got)
		assert.Equal(t, melodyfind(t, append(command, want[0], want[43])...).stdout, melodyfind(t, append(command, want[0], "set/more.zip/old")...).stdout)
	}
	assert.Contains(t, melodyfind(t, "inspect", t.TempDir()).stderr, "holds no scores")
	assert.Contains(t, melodyfind(t, "motifs", "set/more.zip", "--svg", "x.svg").stderr, "name one file")
}

func TestInspectGivesTheKeyTempoBarsAndLyrics(t *testing.T) {
	folder := t.TempDir()
	testtunes.Save(t, folder, "song.abc", []byte("X:1\nM:6/8\nL:1/8\nQ:1/4=90\nK:Bm\nF|:B2c d2c|B2^A B3:|\nw:The morn-ing sun is ris-ing now\n"))
	score := jsonLines[wire.Score](t, melodyfind(t, "inspect", "--json", folder))[0]
	assert.Equal(t, "B minor 90 6/8", fmt.Sprint(score.Key, " ", score.Tempo, " ", score.Metre))
	require.Len(t, score.Bars, 5)
	assert.Equal(t, wire.Bar{Bar: 1, Start: 4.333, End: 6.333, Metre: "6/8"}, score.Bars[3])
	assert.Equal(t, []wire.Syllable{{Text: "The "}, {Start: 0.333, Text: "morn"}}, score.Lyrics[:2])
	assert.Contains(t, melodyfind(t, "inspect", folder).stdout, "B minor, 5 bars in 6/8, 90 quarter notes a minute")
}

func TestSavingNeverOverwritesWhatWasRead(t *testing.T) {
	carol, err := os.ReadFile(motifCarol)
	require.NoError(t, err)
	t.Chdir(t.TempDir())
	testtunes.Save(t, ".", "book.abc", []byte("X:1\nK:C\nCEGE CEGE|\n\nX:2\nT:Reel\nK:G\nGBdB GBdB|ecAc ecAc|\n"))
	testtunes.Save(t, ".", "set.zip", zipOf(t, "carol.mid", carol))
	require.Equal(t, found, melodyfind(t, "index", "-i", "all.idx", "book.abc").status)
	for _, command := range []string{
		"inspect book.abc#2 --midi book.abc",
		"inspect set.zip/carol.mid --midi set.zip",
		"motifs set.zip/carol.mid --svg set.zip",
		"motifs -i all.idx reel --svg all.idx",
		"query -i all.idx G4 B4 D5 B4 G4 B4 D5 B4 E5 C5 --midi book.abc",
	} {
		args := strings.Fields(command)
		before, err := os.ReadFile(args[len(args)-1])
		require.NoError(t, err)
		assert.Contains(t, melodyfind(t, args...).stderr, "is also an input", command)
		after, err := os.ReadFile(args[len(args)-1])
		require.NoError(t, err)
		require.True(t, bytes.Equal(before, after), command)
	}
	for _, again := range []string{"x", "./x"} {
		assert.Contains(t, melodyfind(t, "query", "--demo", odeToJoy, "--svg", "x", "--midi", again).stderr, "need different files")
	}
}

func zipOf(t *testing.T, name string, content []byte) []byte {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	member, err := archive.Create(name)
	require.NoError(t, err)
	member.Write(content)
	require.NoError(t, archive.Close())
	return packed.Bytes()
}
