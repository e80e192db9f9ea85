package discover

import (
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/testkit/evaldata"
	"melodyfind/midi"
)

// folderWith makes files that hold their own names.
func folderWith(t *testing.T, names ...string) string {
	root := t.TempDir()
	for _, name := range names {
		path := filepath.Join(root, name)
		require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o755))
		require.NoError(t, os.WriteFile(path, []byte(name), 0o644))
	}
	return root
}

func walk(t *testing.T, root string) Listing {
	t.Helper()
	listing, err := Walk(t.Context(), root)
	require.NoError(t, err)
	return listing
}

func relative(root, path string) string {
	return filepath.ToSlash(strings.TrimPrefix(path, root+separator))
}

// contents reads every file under a path, and keys it by its path under root.
func contents(t *testing.T, root, path string) map[string]string {
	t.Helper()
	found := map[string]string{}
	Each(t.Context(), path, func(f File) {
		data, err := f.Read()
		require.NoError(t, err, f.Path)
		require.NotContains(t, found, relative(root, f.Path))
		found[relative(root, f.Path)] = string(data)
	})
	return found
}

func TestWalkListsMIDINamesInOrder(t *testing.T) {
	want := []string{".hidden/e.smf", "a.MID", "b.Midi", "d.mid/d.rmi", "sub/c.kar"}
	root := folderWith(t, append(want, "notes.txt", "mid", "._a.MID", "__MACOSX/x.mid")...)
	listing := walk(t, root)
	var got []string
	for _, f := range listing.Files {
		got = append(got, relative(root, f.Path))
	}
	assert.Equal(t, want, got)
	assert.Empty(t, listing.Skipped)
	for name, content := range contents(t, root, root) {
		assert.Equal(t, name, content)
	}
}

func TestRootFileMayHaveAnyName(t *testing.T) {
	root := folderWith(t, "tune.bin")
	t.Chdir(root)
	assert.Equal(t, map[string]string{"tune.bin": "tune.bin"}, contents(t, root, "tune.bin"))
}

func TestWalkFails(t *testing.T) {
	root := folderWith(t, "a.mid")
	_, err := Walk(t.Context(), filepath.Join(root, "gone"))
	assert.ErrorIs(t, err, fs.ErrNotExist)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = Walk(ctx, root)
	assert.ErrorIs(t, err, context.Canceled)
}

func TestStampFollowsChanges(t *testing.T) {
	root := folderWith(t, "a.mid")
	before := walk(t, root).Files[0]
	assert.Equal(t, before, walk(t, root).Files[0])
	require.NoError(t, os.Chtimes(before.Path, time.Time{}, time.Unix(1e9, 0)))
	assert.NotEqual(t, before.Stamp, walk(t, root).Files[0].Stamp)
}

func TestReadCopesWithChangesSinceListing(t *testing.T) {
	f := walk(t, folderWith(t, "a.mid")).Files[0]
	for _, content := range []string{strings.Repeat("long", 9999), "s", ""} {
		require.NoError(t, os.WriteFile(f.Path, []byte(content), 0o644))
		data, err := f.Read()
		require.NoError(t, err)
		assert.Equal(t, content, string(data))
	}
	require.NoError(t, os.Truncate(f.Path, midi.MaxFileSize+1))
	_, err := f.Read()
	assert.ErrorIs(t, err, errTooLarge)
	require.NoError(t, os.Remove(f.Path))
	_, err = f.Read()
	assert.ErrorIs(t, err, fs.ErrNotExist)
	f.Size = midi.MaxFileSize + 1
	_, err = f.Read()
	assert.ErrorIs(t, err, errTooLarge, "refused without being opened")
}

func TestContains(t *testing.T) {
	root := filepath.FromSlash("/a/b")
	assert.True(t, Contains(root, root))
	assert.True(t, Contains(root, filepath.FromSlash("/a/b/c")))
	assert.True(t, Contains(separator, root))
	assert.False(t, Contains(root, filepath.FromSlash("/a/bc")))
}

func BenchmarkListAndRead(b *testing.B) {
	root := evaldata.Dir(b, "tunes")
	var ours, standard time.Duration
	for b.Loop() {
		start := time.Now()
		listing, err := Walk(b.Context(), root)
		require.NoError(b, err)
		for _, f := range listing.Files {
			if _, err := f.Read(); err != nil {
				b.Fatal(err)
			}
		}
		ours += time.Since(start)
		start = time.Now()
		require.NoError(b, filepath.Walk(root, func(path string, info fs.FileInfo, err error) error {
			if err == nil && !info.IsDir() {
				_, err = os.ReadFile(path)
			}
			return err
		}))
		standard += time.Since(start)
	}
	b.ReportMetric(float64(ours)/float64(b.N), "ns/op")
	b.ReportMetric(float64(standard)/float64(ours), "times-stdlib")
}
