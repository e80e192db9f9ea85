package discover

import (
	"archive/tar"
	"archive/zip"
	"compress/gzip"
	"context"
	"encoding/hex"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/midi"
)

// packer makes an archive of names and contents, given by turns.
type packer func(t testing.TB, members ...string) string

func plainTar(t testing.TB, members ...string) string {
	var data strings.Builder
	archive := tar.NewWriter(&data)
	for ; len(members) > 0; members = members[2:] {
		require.NoError(t, archive.WriteHeader(&tar.Header{Name: members[0], Size: int64(len(members[1]))}))
		_, err := archive.Write([]byte(members[1]))
		require.NoError(t, err)
	}
	require.NoError(t, archive.Close())
	return data.String()
}

func gzippedTar(t testing.TB, members ...string) string {
	var data strings.Builder
	w, _ := gzip.NewWriterLevel(&data, gzip.BestSpeed)
	_, err := w.Write([]byte(plainTar(t, members...)))
	require.NoError(t, err)
	require.NoError(t, w.Close())
	return data.String()
}

// zipper gives each member's size in its header if sized, and otherwise in a descriptor after it.
func zipper(method uint16, sized bool) packer {
	return func(t testing.TB, members ...string) string {
		var data strings.Builder
		archive := zip.NewWriter(&data)
		for ; len(members) > 0; members = members[2:] {
			header, content, create := &zip.FileHeader{Name: members[0], Method: method}, []byte(members[1]), archive.CreateHeader
			if sized {
				header.CRC32, create = crc32.ChecksumIEEE(content), archive.CreateRaw
				header.CompressedSize64, header.UncompressedSize64 = uint64(len(content)), uint64(len(content))
			}
			w, err := create(header)
			require.NoError(t, err)
			_, err = w.Write(content)
			require.NoError(t, err)
		}
		require.NoError(t, archive.Close())
		return data.String()
	}
}

// prefixed puts something before a zip file's first member.
func prefixed(prefix string) packer {
	return func(t testing.TB, members ...string) string {
		return prefix + zipper(zip.Deflate, false)(t, members...)
	}
}

// untagged writes the members of a zip file with descriptors that lack their optional tag, and no more of a directory than a stream needs.
func untagged(zip64 bool) packer {
	return func(_ testing.TB, members ...string) string {
		var data []byte
		for ; len(members) > 0; members = members[2:] {
			data = append(append(data, memberTag+"\x14\x00\x08\x00"...), make([]byte, 18)...)
			data = append(little.AppendUint32(data, uint32(len(members[0]))), members[0]+members[1]...)
			data = little.AppendUint32(data, crc32.ChecksumIEEE([]byte(members[1])))
			for range 2 {
				if data = little.AppendUint32(data, uint32(len(members[1]))); zip64 {
					data = little.AppendUint32(data, 0)
				}
			}
		}
		return string(data) + directoryTag + strings.Repeat("\x00", 64)
	}
}

func TestEveryKindOfZipWithinAnArchive(t *testing.T) {
	stub := "MZ" + strings.Repeat("code "+memberTag+endTag+directoryTag+"\x00\x00", 9000)
	for name, inner := range map[string]packer{
		"self-extracting": prefixed(stub), "one part": prefixed(descriptorTag), "one part, once split": prefixed("PK00"),
		"untagged": untagged(false), "untagged zip64": untagged(true),
	} {
		long := strings.Repeat(descriptorTag+memberTag+"tune", 9000)
		found, err := unpackAll(t, savedAs(t, "a.tar", plainTar(t, "in.zip", inner(t, "a.txt", "no", "x.mid", long, "y.mid", "", "z.mid", "z"))))
		require.NoError(t, err, name)
		assert.True(t, assert.ObjectsAreEqual(map[string]string{"x.mid": long, "y.mid": "", "z.mid": "z"}, found), name)
	}
}

func TestZerosAfterACompressedTarAreHarmless(t *testing.T) {
	bzipped, _ := hex.DecodeString("425a6839314159265359661345630000737b80c980000140016580000866231e400808200054348464698350c32092441a0d" +
		"1840c9796839082782108dbb8c06d619204303168bc4f61137206e10a1f3c35a357ce6e9a622f4abe11101b177245385090661345630")
	for _, zeros := range []int{0, 1, 2, 9, 10, 10240} {
		for _, content := range []string{string(bzipped), gzippedTar(t, "x.mid", "tune")} {
			found, err := unpackAll(t, savedAs(t, "a.tbz2", content+strings.Repeat("\x00", zeros)))
			assert.NoError(t, err, zeros)
			assert.Equal(t, map[string]string{"x.mid": "tune"}, found)
		}
	}
}

func FuzzUnpack(f *testing.F) {
	for _, pack := range []packer{plainTar, gzippedTar, zipper(zip.Deflate, false), zipper(zip.Store, true), prefixed("MZ"), untagged(true)} {
		f.Add(pack(f, "a.mid", "tune", "../\x81.kar", ""))
	}
	f.Fuzz(func(t *testing.T, content string) {
		const allowance = 1 << 20
		root, delivered := filepath.Join("top", "a.zip"), 0
		u := &unpacker{ctx: t.Context(), only: root, inflatable: allowance, readable: allowance, visit: func(member File) error {
			delivered += len(member.content)
			require.True(t, Contains(root, filepath.Clean(member.Path)), member.Path)
			return nil
		}}
		_ = u.archive(root, strings.NewReader(content))
		require.LessOrEqual(t, delivered, allowance)
	})
}

var packers = map[string]packer{
	"a.tar": plainTar, "a.TAR.GZ": gzippedTar, "uncompressed.tgz": plainTar,
	"deflated.zip": zipper(zip.Deflate, false), "stored.zip": zipper(zip.Store, false), "sized.zip": zipper(zip.Store, true),
}

func savedAs(t *testing.T, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(content), 0o644))
	return path
}

// unpackAll returns the content of each member of the bundles under root, and why others were skipped, by base name.
func unpackAll(t *testing.T, root string) (found map[string]string, err error) {
	found = make(map[string]string)
	for _, bundle := range walk(t, root).Files {
		var skipped []Skip
		skipped, err = Unpack(t.Context(), bundle, func(member File) error {
			assert.True(t, Contains(bundle.Path, member.Path))
			found[filepath.Base(member.Path)] = string(member.content)
			return nil
		})
		for _, skip := range skipped {
			found[filepath.Base(skip.Path)] = skip.Reason
		}
	}
	return found, err
}

func TestEveryArchiveWithinEveryOther(t *testing.T) {
	long := strings.Repeat(descriptorTag+"tune", 20_000)
	for outerName, outer := range packers {
		for innerName, inner := range packers {
			content := inner(t, "notes.txt", "no", "set/x.mid", "first", "set/x.mid", long, "._x.mid", "no", "../empty.kar", "", "y.rar", "Rar!")
			path := savedAs(t, outerName, outer(t, "in/"+innerName, content))
			found, err := unpackAll(t, filepath.Dir(path))
			require.NoError(t, err)
			want := map[string]string{"x.mid": "first", "x (2).mid": long, "empty.kar": "", "y.rar": "rar files are not read; unpack it first"}
			require.True(t, assert.ObjectsAreEqual(want, found), "%s in %s", innerName, outerName)

			set := filepath.Join(path, "in", innerName, "set")
			found, _ = unpackAll(t, set)
			assert.Len(t, found, 2)
			_, data, err := ReadFile(t.Context(), filepath.Join(set, "x.mid"))
			require.NoError(t, err)
			assert.Equal(t, "first", string(data))
			_, _, err = ReadFile(t.Context(), filepath.Join(set, "z.mid"))
			assert.ErrorIs(t, err, fs.ErrNotExist)
			_, _, err = ReadFile(t.Context(), set)
			assert.ErrorIs(t, err, errMany)
		}
	}
}

func TestDamageEndsOnlyItsOwnArchive(t *testing.T) {
	inner := zipper(zip.Store, true)(t, "a.mid", "sound", "b.mid", "spoilt", "c.mid", "sound", "d.mid", "cut off")
	inner, _, _ = strings.Cut(strings.Replace(inner, "spoilt", "SPOILT", 1), " off")
	outer := plainTar(t, "in.zip", inner, "e.mid", "sound", "f.mid", "cut off")
	found, err := unpackAll(t, savedAs(t, "a.tar", outer[:strings.LastIndex(outer, " off")]))
	assert.ErrorIs(t, err, errBadBundle)
	bad := errBadMember.Error()
	assert.Equal(t, map[string]string{
		"a.mid": "sound", "b.mid": bad, "c.mid": "sound", "d.mid": bad, "in.zip": errBadBundle.Error(), "e.mid": "sound", "f.mid": bad,
	}, found)
}

func TestBundleLimits(t *testing.T) {
	large := strings.Repeat("\x00", midi.MaxFileSize+1)
	found, err := unpackAll(t, savedAs(t, "a.tgz", gzippedTar(t, "large.mid", large, "x.mid", "x")))
	require.NoError(t, err)
	assert.Equal(t, map[string]string{"large.mid": errTooLarge.Error(), "x.mid": "x"}, found)

	inner := gzippedTar(t, "zeros.txt", large)
	_, err = unpackAll(t, savedAs(t, "a.zip", zipper(zip.Deflate, false)(t, "1.tgz", inner, "2.tgz", inner, "3.tgz", inner)))
	assert.ErrorIs(t, err, errExpandsTooFar, "the bundles of one archive share its allowance")

	deep := plainTar(t, "x.mid", "x")
	for range maxDepth {
		deep = plainTar(t, "in.tar", deep)
	}
	found, _ = unpackAll(t, savedAs(t, "a.tar", deep))
	assert.Equal(t, map[string]string{"in.tar": errTooDeep.Error()}, found)
}

func TestUnpackStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	visits := 0
	_, err := Unpack(ctx, walk(t, savedAs(t, "a.tar", plainTar(t, "a.mid", "a", "b.mid", "b"))).Files[0], func(File) error {
		visits++
		cancel()
		return nil
	})
	assert.ErrorIs(t, err, context.Canceled)
	assert.Equal(t, 1, visits)
}

func TestZipNames(t *testing.T) {
	unicodePath := func(of, name string) []byte {
		field := little.AppendUint16([]byte("up"), uint16(5+len(name)))
		return append(little.AppendUint32(append(field, 1), crc32.ChecksumIEEE([]byte(of))), name...)
	}
	for want, header := range map[string]zip.FileHeader{
		"Für Élise.mid":  {Name: "F\x81r \x90lise.mid"},
		"Straße.mid":     {Name: "Stra\xe1e.mid"},
		"Señor ½.mid":    {Name: "Se\xa4or \xab.mid"},
		"Été.mid":        {Name: "\x90t\x82.mid"},
		"Dvořák.mid":     {Name: "Dvorak.mid", Extra: unicodePath("Dvorak.mid", "Dvořák.mid")},
		"renamed.mid":    {Name: "renamed.mid", Extra: unicodePath("Dvorak.mid", "Dvořák.mid")},
		"unmarked é.mid": {Name: "unmarked é.mid", NonUTF8: true},
		"Калинка.mid":    {Name: "\x8a\xa0\xab\xa8\xad\xaa\xa0.mid"},
		"茉莉花.mid":        {Name: "\xdc\xd4\xc0\xf2\xbb\xa8.mid"},
	} {
		archive := zipOf(t, nil, header)
		onDisk, _ := unpackAll(t, saved(t, archive))
		assert.Contains(t, onDisk, want)
		found, err := unpackAll(t, savedAs(t, "a.tar", plainTar(t, "in.zip", string(archive))))
		require.NoError(t, err)
		assert.Contains(t, found, want)
	}
}
