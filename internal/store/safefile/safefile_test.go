package safefile

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"
)

func existing(t *testing.T, content string) string {
	path := filepath.Join(t.TempDir(), "tunes.idx")
	require.NoError(t, os.WriteFile(path, []byte(content), 0o644))
	return path
}

func contentOf(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(data)
}

func filesBeside(t *testing.T, path string) []string {
	entries, err := os.ReadDir(filepath.Dir(path))
	require.NoError(t, err)
	var names []string
	for _, entry := range entries {
		if entry.Name() != filepath.Base(path) {
			names = append(names, entry.Name())
		}
	}
	return names
}

func lockAndUnlock(t *testing.T, path string) {
	t.Helper()
	unlock, err := Lock(t.Context(), path, nil)
	require.NoError(t, err)
	unlock()
}

func TestReplaceCreatesAndReplaces(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, path := range []string{"a.idx", strings.Repeat("n", 250)} {
		for _, content := range []string{"first", "second"} {
			lockAndUnlock(t, path)
			require.NoError(t, WriteFile(t.Context(), path, []byte(content)))
			assert.Equal(t, content, contentOf(t, path))
			assert.Empty(t, filesBeside(t, path))
		}
		require.NoError(t, os.Remove(path))
	}
	assert.ErrorIs(t, WriteFile(t.Context(), "no/folder", []byte("")), os.ErrNotExist)
	assert.ErrorContains(t, WriteFile(t.Context(), t.TempDir(), []byte("")), "not a regular file")
}

func TestFailureKeepsTheOldFile(t *testing.T) {
	for _, want := range []error{io.ErrShortWrite, context.Canceled} {
		path := existing(t, "old")
		ctx, cancel := context.WithCancel(t.Context())
		err := Replace(ctx, path, func(file io.WriterAt) error {
			w := io.NewOffsetWriter(file, 0)
			w.Write(make([]byte, 1<<20))
			if want == context.Canceled {
				cancel()
				return nil
			}
			return want
		})
		cancel()
		assert.ErrorIs(t, err, want)
		assert.Equal(t, "old", contentOf(t, path))
		assert.Empty(t, filesBeside(t, path))
	}
}

func TestLockWaitsAndCanBeCancelled(t *testing.T) {
	path := existing(t, "old")
	unlock, err := Lock(t.Context(), path, func() { t.Error("waited for a free lock") })
	require.NoError(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	_, err = Lock(ctx, path, cancel)
	assert.ErrorIs(t, err, context.Canceled)

	unlockSecond, err := Lock(t.Context(), path, unlock)
	require.NoError(t, err)
	unlock()
	assert.Len(t, filesBeside(t, path), 1, "a repeated unlock leaves the next holder's lock alone")
	unlockSecond()
	assert.Empty(t, filesBeside(t, path))
}

func increment(ctx context.Context, path string) error {
	unlock, err := Lock(ctx, path, nil)
	if err != nil {
		return err
	}
	defer unlock()
	data, readErr := os.ReadFile(path)
	count, err := strconv.Atoi(string(data))
	return errors.Join(readErr, err, WriteFile(ctx, path, []byte(strconv.Itoa(count+1))))
}

func TestWritersTakeTurns(t *testing.T) {
	path := existing(t, "0")
	var writers errgroup.Group
	writers.SetLimit(8)
	for range 200 {
		writers.Go(func() error { return increment(t.Context(), path) })
	}
	require.NoError(t, writers.Wait())
	assert.Equal(t, "200", contentOf(t, path))
	assert.Empty(t, filesBeside(t, path))
}

func TestOtherFilesAreLeftAlone(t *testing.T) {
	path := existing(t, "old")
	others := []string{path + ".tmp", path + ".lock", helperPrefix(path) + "notes.tmp", newHelperPath(path+"2", tempSuffix)}
	for _, other := range others {
		require.NoError(t, os.WriteFile(other, nil, 0o644))
	}
	lockAndUnlock(t, path)
	assert.Len(t, filesBeside(t, path), len(others))

	require.NoError(t, os.WriteFile(helperPrefix(path)+lockSuffix, []byte("mine"), 0o644))
	_, err := Lock(t.Context(), path, nil)
	assert.ErrorContains(t, err, "in the way")
	assert.Equal(t, "mine", contentOf(t, helperPrefix(path)+lockSuffix))
}

func TestFileMovedAsideIsPutBackOrRemoved(t *testing.T) {
	path := existing(t, "old")
	require.NoError(t, os.Rename(path, newHelperPath(path, asideSuffix)))
	lockAndUnlock(t, path)
	assert.Equal(t, "old", contentOf(t, path))

	temp := newHelperPath(path, tempSuffix)
	require.Error(t, renameAside(temp, path))
	assert.Equal(t, "old", contentOf(t, path))
	require.NoError(t, os.WriteFile(temp, []byte("new"), 0o644))
	require.NoError(t, renameAside(temp, path))
	lockAndUnlock(t, path)
	assert.Equal(t, "new", contentOf(t, path))
	assert.Empty(t, filesBeside(t, path))
}

const (
	victimVariable = "SAFEFILE_TEST_VICTIM"
	victimSize     = 1 << 20
)

// TestMain lets the test binary stand in for a writer that is to be killed.
func TestMain(m *testing.M) {
	if path := os.Getenv(victimVariable); path != "" {
		fmt.Fprintln(os.Stderr, rewriteForever(path))
		os.Exit(1)
	}
	m.Run()
}

func rewriteForever(path string) error {
	for round := 0; ; round++ {
		unlock, err := Lock(context.Background(), path, nil)
		if err != nil {
			return err
		}
		err = Replace(context.Background(), path, func(file io.WriterAt) error {
			w := io.NewOffsetWriter(file, 0)
			if _, err := fmt.Println("writing"); err != nil {
				return err
			}
			_, err := io.WriteString(w, strings.Repeat(strconv.Itoa(round%10), victimSize))
			return err
		})
		if unlock(); err != nil {
			return err
		}
	}
}

func TestKilledWriterLeavesAWholeFileAndNoLastingLitter(t *testing.T) {
	path := existing(t, strings.Repeat("x", victimSize))
	littered := 0
	for round := range 20 {
		victim := exec.Command(os.Args[0])
		victim.Env = append(os.Environ(), victimVariable+"="+path)
		output, err := victim.StdoutPipe()
		require.NoError(t, err)
		require.NoError(t, victim.Start())
		_, err = bufio.NewReader(output).ReadString('\n')
		require.NoError(t, err)
		time.Sleep(time.Duration(round) * 500 * time.Microsecond)
		require.NoError(t, victim.Process.Kill())
		require.Error(t, victim.Wait())

		content := contentOf(t, path)
		require.Equal(t, victimSize, strings.Count(content, content[:1]))
		littered += len(filesBeside(t, path))
		lockAndUnlock(t, path)
		require.Empty(t, filesBeside(t, path))
	}
	assert.Positive(t, littered, "no kill came in mid-write")
}
