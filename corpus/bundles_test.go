package corpus_test

import (
	"archive/tar"
	"bytes"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/testkit/testtunes"
)

// tarOfTunes returns an archive of made-up tunes, in the order given, and of one file that is not MIDI.
func tarOfTunes(t *testing.T, seeds ...int) []byte {
	var archive bytes.Buffer
	writer := tar.NewWriter(&archive)
	add := func(name string, content []byte) {
		require.NoError(t, writer.WriteHeader(&tar.Header{Name: name, Size: int64(len(content))}))
		_, err := writer.Write(content)
		require.NoError(t, err)
	}
	add("bad.mid", []byte("text"))
	for _, seed := range seeds {
		add(tuneName(seed), testtunes.File(t, "", testtunes.Random(seed, tuneLength)))
	}
	require.NoError(t, writer.Close())
	return archive.Bytes()
}

func TestATarFileIsReadOnlyWhenItChanges(t *testing.T) {
	folder, index := t.TempDir(), newIndexPath(t)
	save := func(content []byte, second int64) string {
		path := testtunes.Save(t, folder, "set.tar", content)
		require.NoError(t, os.Chtimes(path, time.Time{}, time.Unix(second, 0)))
		return path
	}
	counts := func(r corpus.Report) [4]int { return [4]int{r.Scores, r.Read, r.Removed, len(r.Skipped)} }
	first := tarOfTunes(t, 3, 1, 2)
	archive := save(first, 1)
	assert.Equal(t, [4]int{3, 4, 0, 1}, counts(update(t, index, folder, archive, filepath.Join(archive, tuneName(1)))))
	assert.Equal(t, filepath.Join(archive, tuneName(1)), pathOfTune(t, index, 1))

	save(bytes.Repeat([]byte("x"), len(first)), 1)
	report := update(t, index)
	assert.Equal(t, [4]int{3, 0, 0, 1}, counts(report), "it looks the same, and is not opened")
	assert.False(t, report.Written)

	save(tarOfTunes(t, 1, 2, 4), 2)
	assert.Equal(t, [4]int{3, 1, 1, 1}, counts(update(t, index)), "only the new member is parsed")

	member := filepath.Join(archive, tuneName(2))
	assert.Equal(t, [4]int{2, 0, 1, 1}, counts(remove(t, index, member)))
	assert.Equal(t, [4]int{3, 1, 0, 1}, counts(update(t, index, folder)), "adding the folder brings it back")

	save(tarOfTunes(t, 5, 1, 2, 4)[:len(tarOfTunes(t, 5))-900], 3)
	report = update(t, index)
	assert.Equal(t, [2]int{4, 0}, [2]int{report.Scores, report.Removed}, "a cut-off archive gives what it can, and nothing is lost")
	assert.NotEmpty(t, report.Unreachable)
}
