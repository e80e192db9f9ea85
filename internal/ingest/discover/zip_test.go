package discover

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/midi"
)

// zipOf packs members that hold their own names, deflated and stored by turns, and then members that are only headers.
func zipOf(tb testing.TB, names []string, bare ...zip.FileHeader) []byte {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for i, name := range names {
		w, err := archive.CreateHeader(&zip.FileHeader{Name: name, Method: []uint16{zip.Deflate, zip.Store}[i%2]})
		require.NoError(tb, err)
		if !strings.HasSuffix(name, "/") {
			_, err = w.Write([]byte(name))
			require.NoError(tb, err)
		}
	}
	for _, header := range bare {
		_, err := archive.CreateRaw(&header)
		require.NoError(tb, err)
	}
	require.NoError(tb, archive.Close())
	return data.Bytes()
}

func saved(t *testing.T, archive []byte) string {
	path := filepath.Join(t.TempDir(), "a.ZIP")
	require.NoError(t, os.WriteFile(path, archive, 0o644))
	return path
}

func TestMembersStayDistinctAndInside(t *testing.T) {
	path := saved(t, zipOf(t, []string{
		"x.mid", "./x.mid", "/x.mid", "x (2).mid", "../x.mid", `dos\Y.KAR`, "\x83\x5c\x83i\x83^.mid", "in/ner/z.mid",
		"readme.txt", "folder.mid/", "__MACOSX/x.mid", "in/._z.mid",
	}))
	want := map[string]string{
		"x.mid": "x.mid", "x (2).mid": "./x.mid", "x (3).mid": "/x.mid", "x (2) (2).mid": "x (2).mid", "__/x.mid": "../x.mid",
		"dos/Y.KAR": `dos\Y.KAR`, "ソナタ.mid": "\x83\x5c\x83i\x83^.mid", "in/ner/z.mid": "in/ner/z.mid",
	}
	assert.Equal(t, want, contents(t, path, path))
	assert.Equal(t, want, contents(t, path, filepath.Dir(path)))
	assert.Len(t, contents(t, path, filepath.Join(path, "in")), 1)
}

func TestReadPath(t *testing.T) {
	path := saved(t, zipOf(t, []string{"in/x.mid", "y.mid", "more.zip"}))
	_, data, err := ReadFile(t.Context(), filepath.Join(path, "in", "x.mid"))
	require.NoError(t, err)
	assert.Equal(t, "in/x.mid", string(data))
	_, data, err = ReadFile(t.Context(), filepath.Join(folderWith(t, "plain"), "plain"))
	require.NoError(t, err)
	assert.Equal(t, "plain", string(data))

	_, _, err = ReadFile(t.Context(), filepath.Join(path, "z.mid"))
	assert.ErrorIs(t, err, fs.ErrNotExist)
	for name, cause := range map[string]string{".": "name one file", "..": "name one file", "in": "name one file", "more.zip": "damaged"} {
		_, _, err = ReadFile(t.Context(), filepath.Join(path, name))
		assert.ErrorContains(t, err, cause, name)
	}
}

func TestUnreadableMembersAreSkipped(t *testing.T) {
	path := saved(t, zipOf(t, []string{"good.mid"},
		zip.FileHeader{Name: "a.mid", Flags: 1},
		zip.FileHeader{Name: "b.mid", Method: 12},
		zip.FileHeader{Name: "c.mid", UncompressedSize64: midi.MaxFileSize + 1},
	))
	assert.Len(t, contents(t, path, path), 1)
	skipped := Each(t.Context(), path, func(File) {})
	require.Len(t, skipped, 3)
	for i, cause := range []string{"password", "method 12", "limit"} {
		assert.Contains(t, skipped[i].Reason, cause)
	}
}

func TestDamagedMemberIsAnError(t *testing.T) {
	archive := zipOf(t, []string{"a.mid", "stored.mid"})
	path := saved(t, bytes.Replace(archive, []byte("midstored"), []byte("midSTORED"), 1))
	_, _, err := ReadFile(t.Context(), filepath.Join(path, "stored.mid"))
	assert.EqualError(t, err, errBadMember.Error())
}

func TestRefusedArchiveIsSkipped(t *testing.T) {
	huge := zip.FileHeader{Name: "x.mid", UncompressedSize64: midi.MaxFileSize}
	whole := zipOf(t, []string{"x.mid"})
	for want, archive := range map[error][]byte{
		errBadArchive:     whole[:len(whole)/2],
		errExpandsTooFar:  zipOf(t, nil, huge, huge, huge),
		errTooManyMembers: zipOf(t, nil, make([]zip.FileHeader, maxMembers+1)...),
	} {
		path := saved(t, archive)
		assert.Equal(t, []Skip{{path, want.Error()}}, Each(t.Context(), filepath.Dir(path), func(File) { t.Fail() }))
	}
}

func FuzzMemberName(f *testing.F) {
	for _, seed := range []string{"a/b.mid", "../../x", `..\x`, "\x83\x5c/./y", "//"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, raw string) {
		root := filepath.FromSlash("/music/a.zip")
		if name, ok := memberName(raw); ok {
			path := join(root, name)
			require.Equal(t, filepath.Clean(path), path)
			require.True(t, Contains(root, path) && path != root)
		}
	})
}
