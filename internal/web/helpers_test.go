package web

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/samples"
	"melodyfind/internal/testkit/synth"
	"melodyfind/midi"
)

const (
	odeToJoy     = "E E F G G F E D C C D E"
	hostileTitle = `Grace <script>alert(1)</script> <img onerror=alert(1)> Waltz`
	// patience bounds a wait for something that is sure to happen, however loaded the machine.
	patience = time.Minute
)

var silentLog = log.New(io.Discard, "", 0)

// site is a server on loopback.
type site struct {
	*server
	t   *testing.T
	mux *http.ServeMux
	url string
}

func newSite(t *testing.T, collection *corpus.Corpus, l limits, options Options) *site {
	t.Helper()
	made, err := newServer(collection, true, options, l)
	require.NoError(t, err)
	t.Cleanup(made.close)
	s := &site{server: made, t: t, mux: made.routes()}
	listening := httptest.NewServer(guard(s.mux, s.access))
	t.Cleanup(listening.Close)
	s.url = listening.URL
	return s
}

func demoSite(t *testing.T, l limits) *site {
	t.Helper()
	return newSite(t, demo(t), l, Options{Logger: silentLog})
}

func demo(t testing.TB) *corpus.Corpus {
	t.Helper()
	collection, err := corpus.Demo()
	require.NoError(t, err)
	return collection
}

// hostileSite serves the sample tunes from files, with Amazing Grace under a title that looks like markup.
func hostileSite(t *testing.T) (s *site, hostilePath string) {
	t.Helper()
	folder := t.TempDir()
	tunes, err := samples.All()
	require.NoError(t, err)
	for _, tune := range tunes {
		if tune.Name == "amazing-grace.mid" {
			tune.Score.Title, tune.Score.Parts[0].Name = hostileTitle, hostileTitle
		}
		writeTune(t, folder, tune)
	}
	collection, _, err := corpus.Build(t.Context(), []string{folder}, nil)
	require.NoError(t, err)
	listed, err := collection.List("script", 1)
	require.NoError(t, err)
	return newSite(t, collection, defaultLimits(), Options{Logger: silentLog, Added: newStore(t)}), listed[0].Path
}

type response struct {
	status int
	header http.Header
	body   []byte
}

func fetch(ctx context.Context, client *http.Client, method, url string, body io.Reader, header http.Header) (response, error) {
	request, err := http.NewRequestWithContext(ctx, method, url, body)
	if err != nil {
		return response{}, err
	}
	request.Header, request.Host = header, header.Get("Host")
	answer, err := client.Do(request)
	if err != nil {
		return response{}, err
	}
	defer answer.Body.Close()
	data, err := io.ReadAll(answer.Body)
	return response{answer.StatusCode, answer.Header, data}, err
}

func (s *site) do(method, path string, body io.Reader, header http.Header) response {
	s.t.Helper()
	got, err := fetch(s.t.Context(), http.DefaultClient, method, s.url+path, body, header)
	require.NoError(s.t, err)
	return got
}

func (s *site) get(path string) response { return s.do(http.MethodGet, path, nil, http.Header{}) }

// query posts a body with the Content-Type that curl gives it.
func (s *site) query(params, body string) response {
	return s.do(http.MethodPost, "/api/query?"+params, strings.NewReader(body), http.Header{"Content-Type": {"application/x-www-form-urlencoded"}})
}

// later sends a request in the background. If that fails, the status is 0.
func (s *site) later(ctx context.Context, path string, body io.Reader) <-chan response {
	done := make(chan response, 1)
	go func() {
		got, _ := fetch(ctx, http.DefaultClient, http.MethodPost, s.url+path, body, http.Header{})
		done <- got
	}()
	return done
}

func decoded[T any](t *testing.T, r response) (value T) {
	t.Helper()
	require.Equal(t, http.StatusOK, r.status, string(r.body))
	require.NoError(t, json.Unmarshal(r.body, &value))
	return value
}

func requireRefusal(t *testing.T, r response, status int, code string) (message string) {
	t.Helper()
	var why refusal
	require.NoError(t, json.Unmarshal(r.body, &why), string(r.body))
	require.Equal(t, status, r.status, why.Message)
	require.Equal(t, code, why.Code)
	require.NotEmpty(t, why.Message)
	return why.Message
}

func eventually(t *testing.T, condition func() bool) {
	t.Helper()
	require.Eventually(t, condition, patience, time.Millisecond)
}

func sampleTune(t *testing.T, name string) samples.Sample {
	t.Helper()
	tunes, err := samples.All()
	require.NoError(t, err)
	return tunes[slices.IndexFunc(tunes, func(tune samples.Sample) bool { return tune.Name == name })]
}

func writeTune(t *testing.T, folder string, tune samples.Sample) {
	t.Helper()
	var file bytes.Buffer
	require.NoError(t, midi.Write(&file, tune.Score))
	require.NoError(t, os.WriteFile(filepath.Join(folder, tune.Name), file.Bytes(), 0o600))
}

// humOfGreensleeves synthesizes the first phrase, about eight seconds, as WAV.
func humOfGreensleeves(t *testing.T) []byte {
	t.Helper()
	notes := sampleTune(t, "greensleeves.mid").Score.Parts[0].Notes[:19]
	lead := notes[0].Start - 0.3
	for i := range notes {
		notes[i].Start, notes[i].End = notes[i].Start-lead, notes[i].End-lead
	}
	return synth.WAV(synth.Hum(notes, synth.Voice{Transpose: -9}))
}
