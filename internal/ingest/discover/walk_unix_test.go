//go:build unix

package discover

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestLinksAreFollowedOnce(t *testing.T) {
	base := folderWith(t, "root/z/a.mid", "outside/b.mid", "lone/c.dat", "sibling/never.mid")
	root := filepath.Join(base, "root")
	for name, target := range map[string]string{
		"alias": "z", "up": "..", "z/here": ".", "self": "self", "twin.mid": "z/a.mid",
		"out1": "../outside", "out2": "../outside", "../outside/back": "../root", "b-again.mid": "../outside/b.mid",
		"c.mid": "../lone/c.dat", "disk": "../unplugged", "gone.mid": "nothing",
	} {
		require.NoError(t, os.Symlink(target, filepath.Join(root, name)))
	}
	listing := walk(t, root)
	assert.Equal(t, map[string]string{"z/a.mid": "root/z/a.mid", "out1/b.mid": "outside/b.mid", "c.mid": "lone/c.dat"}, contents(t, root, root))
	assert.Contains(t, listing.Unreachable, Skip{root + "/disk", "broken link: no such file or directory"})
	assert.Equal(t, []Skip{{root + "/gone.mid", "broken link: no such file or directory"}}, listing.Skipped)
}

func TestFIFOsAreNotOpened(t *testing.T) {
	root := t.TempDir()
	for _, name := range []string{"pipe.mid", "pipe.zip"} {
		require.NoError(t, syscall.Mkfifo(filepath.Join(root, name), 0o644))
		_, err := Walk(t.Context(), filepath.Join(root, name))
		assert.ErrorIs(t, err, errNotRegular)
	}
	listing := walk(t, root)
	assert.Empty(t, listing.Files)
	assert.Len(t, listing.Skipped, 2)
}

func TestNameThatIsNotUTF8(t *testing.T) {
	root := t.TempDir()
	if err := os.WriteFile(root+"/caf\xe9.mid", []byte("x"), 0o644); err != nil {
		t.Skip("this file system refuses such names")
	}
	assert.Equal(t, map[string]string{"caf\xe9.mid": "x"}, contents(t, root, root))
}

func TestForbiddenFolderIsSkipped(t *testing.T) {
	if os.Getuid() == 0 {
		t.Skip("nothing is forbidden to root")
	}
	root := folderWith(t, "a.mid", "private/b.mid")
	require.NoError(t, os.Chmod(root+"/private", 0))
	defer os.Chmod(root+"/private", 0o755)
	listing := walk(t, root)
	assert.Len(t, listing.Files, 1)
	assert.Equal(t, []Skip{{root + "/private", "permission denied"}}, listing.Skipped)
}
