package web

import (
	"archive/zip"
	"bytes"
	"fmt"
	"mime"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/testkit/testtunes"
)

func (s *site) paths() (paths []string) {
	for _, score := range decoded[listJSON](s.t, s.get("/api/scores?top=0")).Scores {
		paths = append(paths, score.Path)
	}
	return paths
}

func (s *site) file(path string) response { return s.get("/api/file?path=" + url.QueryEscape(path)) }

func (s *site) removeSong(path string) response {
	return s.do(http.MethodDelete, "/api/additions?path="+url.QueryEscape(path), nil, http.Header{})
}

func standInSite(t *testing.T) *site {
	return newSite(t, demo(t), defaultLimits(), Options{Logger: silentLog, BuiltIn: true, StandIn: true, Added: newStore(t)})
}

func madeUp(t *testing.T, seed int) []byte { return testtunes.File(t, "", testtunes.Random(seed, 30)) }

func zipped(t *testing.T, files map[string][]byte) []byte {
	var archive bytes.Buffer
	packer := zip.NewWriter(&archive)
	for name, content := range files {
		member, err := packer.Create(name)
		require.NoError(t, err)
		_, err = member.Write(content)
		require.NoError(t, err)
	}
	require.NoError(t, packer.Close())
	return archive.Bytes()
}

func TestAddingAgainRefreshes(t *testing.T) {
	s := standInSite(t)
	s.addFiles("reels", map[string][]byte{"reels/a.mid": madeUp(t, 1), "reels/b.mid": madeUp(t, 2)})
	again := lastStep(t, s.addFiles("reels", map[string][]byte{"reels/b.mid": madeUp(t, 3), "reels/c.mid": madeUp(t, 4), "reels/d.mid": madeUp(t, 5)})).Added
	assert.True(t, again.Refreshed)
	assert.Equal(t, 3, again.Scores)
	assert.Equal(t, []string{"added:reels/b.mid", "added:reels/c.mid", "added:reels/d.mid"}, s.paths())
	assert.Equal(t, madeUp(t, 3), s.file("added:reels/b.mid").body)

	assert.Equal(t, "no-music", lastStep(t, s.addFiles("reels", map[string][]byte{"reels/b.mid": []byte("torn")})).Code)
	assert.Len(t, s.paths(), 3, "a refresh that fails loses nothing")

	for range 2 {
		s.addFile("jigs.zip", zipped(t, map[string][]byte{"x.mid": madeUp(t, 6)}))
		s.addFile("one.mid", madeUp(t, 7))
	}
	assert.Len(t, archivesIn(t, s.added.store), 3)
	assert.Contains(t, s.paths(), "added:jigs.zip/x.mid")
}

func TestOtherMusicOfTheSameNameIsKeptBeside(t *testing.T) {
	s := standInSite(t)
	s.addFiles("midi", map[string][]byte{"midi/a.mid": madeUp(t, 1)})
	s.addFiles("midi", map[string][]byte{"midi/b.mid": madeUp(t, 2)})
	s.addFile("untitled.mid", madeUp(t, 3))
	s.addFile("untitled.mid", madeUp(t, 4))
	var contents [][]byte
	for _, path := range s.paths() {
		contents = append(contents, s.file(path).body)
	}
	assert.ElementsMatch(t, [][]byte{madeUp(t, 1), madeUp(t, 2), madeUp(t, 3), madeUp(t, 4)}, contents)
}

func TestAStrayCopyRefreshesNothing(t *testing.T) {
	s := standInSite(t)
	s.addFiles("midi", map[string][]byte{"midi/a.mid": madeUp(t, 1), "midi/b.mid": madeUp(t, 2), "midi/c.mid": madeUp(t, 3)})
	assert.False(t, lastStep(t, s.addFiles("midi", map[string][]byte{"midi/a.mid": madeUp(t, 1)})).Added.Refreshed)
	assert.Len(t, s.paths(), 3)
}

// tunebook has a tune for each number.
func tunebook(numbers ...int) (book []byte) {
	for _, n := range numbers {
		book = fmt.Appendf(book, "X:%d\nT:Reel %d\nK:D\nDEFG ABc%c|dcBA GFED|\n\n", n, n, 'a'+n%7)
	}
	return book
}

func TestAnEditedBookRefreshesTheOldOne(t *testing.T) {
	s := standInSite(t)
	s.addFile("tunes.abc", tunebook(1, 2))
	assert.True(t, lastStep(t, s.addFile("tunes.abc", tunebook(3, 1, 2))).Added.Refreshed)
	assert.Equal(t, []string{"added:tunes.abc#1", "added:tunes.abc#2", "added:tunes.abc#3"}, s.paths())
	assert.False(t, lastStep(t, s.addFile("tunes.abc", tunebook(1, 5))).Added.Refreshed, "another book of that name is kept beside it")
	assert.Len(t, s.paths(), 4, "the tune that they share is listed once")
}

func TestASingleSongIsRemovedForGood(t *testing.T) {
	s := standInSite(t)
	inner := zipped(t, map[string][]byte{"b.mid": madeUp(t, 2), "c.mid": madeUp(t, 3)})
	s.addFiles("set", map[string][]byte{"set/a.mid": madeUp(t, 1), "set/in.zip": inner})
	assert.Len(t, decoded[listJSON](t, s.get("/api/additions/songs?id=1")).Scores, 3)
	assert.Equal(t, 2, decoded[additionsJSON](t, s.removeSong("added:set/in.zip/b.mid")).Additions[0].Scores)
	requireRefusal(t, s.removeSong("added:set/in.zip/b.mid"), http.StatusNotFound, "not-found")
	requireRefusal(t, s.file("added:set/in.zip/b.mid"), http.StatusNotFound, "not-found")

	require.NoError(t, os.WriteFile(s.added.store.IndexPath()+".new", []byte("torn"), 0o600))
	require.NoError(t, os.Rename(s.added.store.IndexPath()+".new", s.added.store.IndexPath()))
	assert.Equal(t, 1, lastStep(t, s.addFile("d.mid", madeUp(t, 4))).Added.Scores)
	assert.ElementsMatch(t, []string{"added:d.mid", "added:set/a.mid", "added:set/in.zip/c.mid"}, s.paths(), "a rebuilt index leaves it out too")

	s.removeSong("added:set/a.mid")
	assert.Len(t, decoded[additionsJSON](t, s.removeSong("added:set/in.zip/c.mid")).Additions, 1, "an addition goes with its last song")
	assert.Len(t, archivesIn(t, s.added.store), 1)
}

func TestTheBuiltInTunesStepAside(t *testing.T) {
	own := midiOf(t, "My Joy", odeToJoy+" E D D")
	standIn, asked := standInSite(t), addingSite(t, newStore(t))
	for _, s := range []*site{standIn, asked} {
		s.addFile("joy.mid", own)
		matches := decoded[queryJSON](t, s.query("exact", odeToJoy)).Matches
		require.Len(t, matches, 1)
		assert.Equal(t, "added:joy.mid", matches[0].Path)
	}
	assert.Equal(t, []string{"added:joy.mid"}, standIn.paths())
	assert.Equal(t, "Sakura", decoded[scoreJSON](t, standIn.get("/api/score?path=demo:sakura.mid")).Title, "a link to one still opens")
	assert.Contains(t, asked.paths(), "demo:sakura.mid")
	standIn.removeSong("added:joy.mid")
	assert.Contains(t, standIn.paths(), "demo:sakura.mid")
}

func TestAPieceInBothIndexesIsListedOnce(t *testing.T) {
	folder := t.TempDir()
	served := testtunes.Save(t, folder, "mine.mid", midiOf(t, "", newTune))
	index, _, err := corpus.Build(t.Context(), []string{folder}, nil)
	require.NoError(t, err)
	s := newSite(t, index, defaultLimits(), Options{Logger: silentLog, Added: newStore(t)})
	s.addFiles("more", map[string][]byte{"again.mid": midiOf(t, "Saved again", newTune), "other.mid": madeUp(t, 1)})
	for _, options := range []string{"", "exact", "fold"} {
		matches := decoded[queryJSON](t, s.query(options, newTune)).Matches
		assert.Equal(t, served, matches[0].Path)
		assert.Equal(t, []string{"added:again.mid"}, matches[0].Copies)
		for _, match := range matches {
			assert.NotEqual(t, "added:again.mid", match.Path)
		}
	}
	assert.Equal(t, "added:again.mid", decoded[queryJSON](t, s.query("filter=saved", newTune)).Matches[0].Path)
	assert.Len(t, s.paths(), 2)
	assert.Equal(t, 2, decoded[corpus.Info](t, s.get("/api/info")).Distinct)
}

func TestAPathFromAnEarlierReleaseStillOpens(t *testing.T) {
	s := standInSite(t)
	s.addFile("a.mid", madeUp(t, 1))
	stored := filepath.Join(s.added.store.Folder, "added-1.zip", "a.mid")
	assert.Equal(t, "added:a.mid", decoded[scoreJSON](t, s.get("/api/score?path="+url.QueryEscape(stored))).Path)
	assert.Empty(t, decoded[additionsJSON](t, s.removeSong(stored)).Additions)
}

func TestAFileComesBackOnlyIfItIsHeldAndUnchanged(t *testing.T) {
	folder, withTail := t.TempDir(), append(madeUp(t, 1), "kept too"...)
	plain := testtunes.Save(t, folder, "Für Elise; 1.mid", withTail)
	archive := testtunes.Save(t, folder, "a.zip", zipped(t, map[string][]byte{"b.kar": madeUp(t, 2), "in.zip": zipped(t, map[string][]byte{"c.mid": madeUp(t, 3)})}))
	skipped := testtunes.Save(t, folder, "torn.mid", []byte("no"))
	siteWith := func(options Options) *site {
		index, _, err := corpus.Build(t.Context(), []string{folder}, nil)
		require.NoError(t, err)
		options.Logger = silentLog
		return newSite(t, index, defaultLimits(), options)
	}
	s, proxied := siteWith(Options{}), siteWith(Options{Public: &url.URL{Scheme: "https", Host: "tunes.example"}})
	members := []string{filepath.Join(archive, "b.kar"), filepath.Join(archive, "in.zip", "c.mid")}
	for path, want := range map[string][]byte{plain: withTail, members[0]: madeUp(t, 2), members[1]: madeUp(t, 3)} {
		got := s.file(path)
		assert.Equal(t, want, got.body)
		_, disposition, err := mime.ParseMediaType(got.header.Get("Content-Disposition"))
		require.NoError(t, err)
		assert.Equal(t, filepath.Base(path), disposition["filename"])
	}
	for _, path := range []string{skipped, archive, testtunes.Save(t, folder, "later.mid", madeUp(t, 4))} {
		requireRefusal(t, s.file(path), http.StatusNotFound, "not-found")
	}
	requireRefusal(t, demoSite(t, defaultLimits()).file("demo:sakura.mid"), http.StatusNotFound, "not-found")
	requireRefusal(t, proxied.file(plain), http.StatusForbidden, "private")
	relayed := http.Header{"X-Forwarded-For": {"192.0.2.1"}}
	requireRefusal(t, s.do(http.MethodGet, "/api/file?path="+url.QueryEscape(plain), nil, relayed), http.StatusForbidden, "private")

	require.NoError(t, os.Chtimes(plain, time.Time{}, time.Unix(1, 0)))
	testtunes.Save(t, folder, "a.zip", zipped(t, map[string][]byte{"b.kar": madeUp(t, 5)}))
	for _, path := range append(members, plain) {
		requireRefusal(t, s.file(path), http.StatusConflict, "changed")
	}
}
