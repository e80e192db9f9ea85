package web

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/json"
	"io"
	"mime/multipart"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/web/added"
	"melodyfind/midi"
	"melodyfind/pitch"
)

// newTune is in no sample.
const newTune = "C4 F#4 G4 Eb4 B4 A4 C#4 D4 Bb4 E4 F4 C5 Ab4 D4"

func newStore(t *testing.T) *added.Store {
	return &added.Store{Folder: filepath.Join(t.TempDir(), "added"), Limits: added.DefaultLimits}
}

func addingSite(t *testing.T, store *added.Store) *site {
	return newSite(t, demo(t), defaultLimits(), Options{Logger: silentLog, BuiltIn: true, Added: store})
}

func midiOf(t *testing.T, title string, parts ...string) []byte {
	t.Helper()
	score := &midi.Score{Title: title}
	for _, part := range parts {
		melody, err := pitch.ParseNotes(part)
		require.NoError(t, err)
		score.Parts = append(score.Parts, midi.Part{Notes: melody.Notes})
	}
	var file bytes.Buffer
	require.NoError(t, midi.Write(&file, score))
	return file.Bytes()
}

func (s *site) addFile(name string, content []byte) response {
	return s.do(http.MethodPost, "/api/additions?name="+url.QueryEscape(name), bytes.NewReader(content), http.Header{})
}

func (s *site) addFiles(name string, files map[string][]byte) response {
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	for name, content := range files {
		part, err := form.CreateFormFile("file", name)
		require.NoError(s.t, err)
		_, err = part.Write(content)
		require.NoError(s.t, err)
	}
	require.NoError(s.t, form.Close())
	return s.do(http.MethodPost, "/api/additions?name="+url.QueryEscape(name), &body, http.Header{"Content-Type": {form.FormDataContentType()}})
}

// lastStep returns the line that ends the answer to an upload.
func lastStep(t *testing.T, r response) (step struct {
	Added added.Outcome
	Code  string
}) {
	t.Helper()
	lines := bytes.Split(bytes.TrimSpace(r.body), []byte("\n"))
	require.NoError(t, json.Unmarshal(lines[len(lines)-1], &step))
	return step
}

func archivesIn(t *testing.T, store *added.Store) []string {
	t.Helper()
	archives, err := filepath.Glob(filepath.Join(store.Folder, "added-*"))
	require.NoError(t, err)
	return archives
}

func TestAddedMusicIsFoundAtOnceAndGoneWhenRemoved(t *testing.T) {
	store := newStore(t)
	s := addingSite(t, store)
	builtIn := decoded[corpus.Info](t, s.get("/api/info")).Distinct
	assert.NoDirExists(t, store.Folder, "it is made only when needed")

	answer := s.addFiles("reels", map[string][]byte{"reels/odd reel.mid": midiOf(t, "", newTune), "reels/torn.mid": []byte("no")})
	assert.Contains(t, string(answer.body), `{"progress":{"done":2,"total":2}}`)
	outcome := lastStep(t, answer).Added
	assert.Equal(t, 1, outcome.Scores)
	require.Len(t, outcome.Skipped, 1)
	assert.Equal(t, "reels/torn.mid", outcome.Skipped[0].Path)

	for _, server := range []*site{s, addingSite(t, store)} {
		best := decoded[queryJSON](t, server.query("details", newTune)).Matches[0]
		assert.Equal(t, "odd reel", strings.ToLower(best.Title))
		assert.Len(t, decoded[scoreJSON](t, server.get("/api/score?path="+url.QueryEscape(best.Path))).Notes, 14)
		assert.Equal(t, best.Path, decoded[listJSON](t, server.get("/api/scores?top=1")).Scores[0].Path)
		assert.Equal(t, builtIn+1, decoded[corpus.Info](t, server.get("/api/info")).Distinct)
		others := decoded[queryJSON](t, server.query("top=2", odeToJoy)).Matches
		assert.Len(t, others, 2)
		assert.Equal(t, "Ode to Joy", others[0].Title)
	}

	assert.Empty(t, decoded[additionsJSON](t, s.do(http.MethodDelete, "/api/additions?id=1", nil, http.Header{})).Additions)
	assert.Empty(t, archivesIn(t, store))
	assert.Empty(t, decoded[queryJSON](t, s.query("exact", newTune)).Matches)
	assert.Equal(t, "Ode to Joy", decoded[queryJSON](t, s.query("", odeToJoy)).Matches[0].Title)
	assert.Equal(t, 2, lastStep(t, s.addFile("again.mid", midiOf(t, "", newTune))).Added.ID)
	requireRefusal(t, s.do(http.MethodDelete, "/api/additions?id=1", nil, http.Header{}), http.StatusNotFound, "not-found")
}

func TestNoNameOfAnUploadReachesTheDisk(t *testing.T) {
	store := newStore(t)
	s, beside := addingSite(t, store), filepath.Join(filepath.Dir(store.Folder), "mine.mid")
	require.NoError(t, os.WriteFile(beside, []byte("mine"), 0o600))
	tune := midiOf(t, "", newTune)
	var archive bytes.Buffer
	packer := zip.NewWriter(&archive)
	member, err := packer.Create("../../mine.mid")
	require.NoError(t, err)
	_, err = member.Write(tune)
	require.NoError(t, err)
	require.NoError(t, packer.Close())

	assert.Equal(t, 2, lastStep(t, s.addFiles("../x", map[string][]byte{"../mine.mid": tune, beside: tune})).Added.Scores)
	assert.Equal(t, 1, lastStep(t, s.addFile(beside, tune)).Added.Scores)
	assert.Equal(t, 1, lastStep(t, s.addFile("../TUNES.ZIP", archive.Bytes())).Added.Scores)
	for _, id := range []string{"1", "2", "3"} {
		assert.FileExists(t, filepath.Join(store.Folder, "added-"+id+".zip"))
		assert.Equal(t, http.StatusOK, s.do(http.MethodDelete, "/api/additions?id="+id, nil, http.Header{}).status)
	}
	requireRefusal(t, s.do(http.MethodDelete, "/api/additions?id=../mine.mid", nil, http.Header{}), http.StatusBadRequest, "bad-request")
	kept, err := os.ReadFile(beside)
	require.NoError(t, err)
	assert.Equal(t, "mine", string(kept))
}

func TestARefusedUploadLeavesNothing(t *testing.T) {
	store, tune := newStore(t), midiOf(t, "", newTune)
	store.Limits = added.Limits{Bytes: 4000, Files: 2, Total: 6000}
	s, padded := addingSite(t, store), append(tune, make([]byte, 3000)...)
	assert.Equal(t, 1, lastStep(t, s.addFile("kept.mid", padded)).Added.Scores)

	tooLarge := func(r response) string { return requireRefusal(t, r, http.StatusRequestEntityTooLarge, "too-large") }
	assert.Contains(t, tooLarge(s.addFile("big.zip", make([]byte, 4001))), "one addition")
	assert.Contains(t, tooLarge(s.addFile("more.mid", padded)), "remove some")
	assert.Contains(t, tooLarge(s.addFiles("many", map[string][]byte{"a.mid": tune, "b.mid": tune, "c.mid": tune})), "2 files")
	for _, name := range []string{"photo.png", "torn.mid", "torn.zip"} {
		assert.Equal(t, "no-music", lastStep(t, s.addFile(name, []byte("no"))).Code, name)
	}

	ctx, leave := context.WithCancel(t.Context())
	rest, writer := io.Pipe()
	s.later(ctx, "/api/additions?name=slow.zip", io.MultiReader(strings.NewReader("PK"), rest))
	eventually(t, func() bool { return len(archivesIn(t, store)) == 2 })
	leave()
	writer.CloseWithError(context.Canceled)
	eventually(t, func() bool { return len(decoded[additionsJSON](t, s.get("/api/additions")).Additions) == 1 })
	assert.Len(t, archivesIn(t, store), 1)
	assert.Len(t, decoded[queryJSON](t, s.query("exact", newTune)).Matches, 1)
}

func TestAddedMusicIsOnlyForThisComputer(t *testing.T) {
	store := newStore(t)
	s := addingSite(t, store)
	s.addFile("private.mid", midiOf(t, "", newTune))
	relayed := http.Header{"X-Forwarded-For": {"192.0.2.1"}}
	requireRefusal(t, s.do(http.MethodDelete, "/api/additions?id=1", nil, relayed), http.StatusForbidden, "read-only")
	assert.NotContains(t, string(s.do(http.MethodGet, "/api/scores", nil, relayed).body), "private")
	requireRefusal(t, s.do(http.MethodDelete, "/api/additions?id=1", nil, http.Header{"Origin": {"http://tunes.example"}}), http.StatusForbidden, "foreign")

	offLoopback, err := newServer(demo(t), false, Options{Logger: silentLog, Added: store}, defaultLimits())
	require.NoError(t, err)
	defer offLoopback.close()
	assert.Nil(t, offLoopback.added)
}

func TestAStoreMendsItsIndexAndLeavesOtherFoldersAlone(t *testing.T) {
	store := newStore(t)
	_, err := store.Add(t.Context(), added.File("a.mid", bytes.NewReader(midiOf(t, "", newTune))), nil)
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(store.IndexPath(), []byte("torn"), 0o600))
	require.NoError(t, store.Refresh(t.Context()))
	assert.Len(t, decoded[queryJSON](t, addingSite(t, store).query("exact", newTune)).Matches, 1)

	store.Folder = filepath.Dir(tempFile(t, "added-1.zip", []byte("mine")))
	_, err = store.Add(t.Context(), added.File("a.mid", bytes.NewReader(midiOf(t, "", newTune))), nil)
	assert.ErrorContains(t, err, "holds other files")
	assert.FileExists(t, filepath.Join(store.Folder, "added-1.zip"))
}

// slowToIndex stands for a large folder: it makes the report of progress outlast the time allowed for a stall.
type slowToIndex struct {
	http.ResponseWriter
	pause time.Duration
}

func (w slowToIndex) Unwrap() http.ResponseWriter { return w.ResponseWriter }

func (w slowToIndex) Write(step []byte) (int, error) {
	if bytes.Contains(step, []byte("progress")) {
		time.Sleep(w.pause)
	}
	return w.ResponseWriter.Write(step)
}

func TestIndexingMayTakeLongerThanABodyMayStall(t *testing.T) {
	l := defaultLimits()
	l.stall = 300 * time.Millisecond
	s := newSite(t, demo(t), l, Options{Logger: silentLog, Added: newStore(t)})
	s.mux.HandleFunc("POST /api/additions", func(w http.ResponseWriter, r *http.Request) {
		s.changing(s.addMusic)(slowToIndex{w, l.stall + 100*time.Millisecond}, r)
	})
	step := lastStep(t, s.addFiles("reels", map[string][]byte{"a.mid": midiOf(t, "", newTune)}))
	assert.Empty(t, step.Code)
	assert.Equal(t, 1, step.Added.Scores)
}

func TestWhatAnAccidentLeavesIsClearedAndMisleadsNoCount(t *testing.T) {
	tunes := map[string][]byte{"a.mid": midiOf(t, "", newTune), "b.mid": midiOf(t, "", songNotes)}
	for name, accident := range map[string]func(store *added.Store){
		"a kill in mid-upload": func(store *added.Store) {
			list := `{"last_id":1,"additions":[{"id":1,"name":"reels","format":"zip"}]}`
			require.NoError(t, os.WriteFile(filepath.Join(store.Folder, "added.json"), []byte(list), 0o600))
		},
		"a removal on a full disk": func(store *added.Store) { require.NoError(t, os.Remove(archivesIn(t, store)[0])) },
	} {
		for _, restarts := range []bool{true, false} {
			store := newStore(t)
			addingSite(t, store).addFiles("reels", tunes)
			accident(store)
			if restarts {
				require.NoError(t, store.Refresh(t.Context()))
				assert.Empty(t, decoded[queryJSON](t, addingSite(t, store).query("exact", newTune)).Matches, name)
			}
			s := addingSite(t, store)
			assert.Equal(t, 1, lastStep(t, s.addFile("good.mid", midiOf(t, "", odeToJoy))).Added.Scores, name)
			assert.Len(t, decoded[additionsJSON](t, s.get("/api/additions")).Additions, 1, name)
			assert.Len(t, archivesIn(t, store), 1, name)
		}
	}
}

// Windows cannot remove a file that is mapped. Only a file that was replaced keeps its permissions.
func TestADamagedIndexIsReplacedAndNeverRemoved(t *testing.T) {
	store := newStore(t)
	addingSite(t, store).addFile("a.mid", midiOf(t, "", newTune))
	require.NoError(t, os.WriteFile(store.IndexPath(), []byte("torn"), 0o600))
	require.NoError(t, os.Chmod(store.IndexPath(), 0o604))
	before, err := os.Stat(store.IndexPath())
	require.NoError(t, err)
	require.NoError(t, store.Refresh(t.Context()))
	after, err := os.Stat(store.IndexPath())
	require.NoError(t, err)
	assert.Equal(t, before.Mode(), after.Mode())
	assert.Len(t, decoded[queryJSON](t, addingSite(t, store).query("exact", newTune)).Matches, 1)
}
