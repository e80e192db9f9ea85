package web

import (
	"bytes"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"melodyfind/internal/web/added"
)

// FuzzParameters wants every fault in a request to be the client's.
func FuzzParameters(f *testing.F) {
	routes := []string{"query", "guess", "scores", "score", "motifs", "similar", "midi", "svg"}
	for route := range routes {
		f.Add(uint8(route), "path=demo:sakura.mid&top=2&skip=1&fold&details=1&line=0&note=3&notes=4&min_notes=3&filter=a")
		f.Add(uint8(route), "path=demo:sakura.mid&top=9223372036854775807&skip=9223372036854775807&note=9223372036854775807&notes=2&%")
	}
	s, err := newServer(demo(f), true, Options{Logger: silentLog}, defaultLimits())
	require.NoError(f, err)
	f.Cleanup(s.close)
	mux := s.routes()
	f.Fuzz(func(t *testing.T, route uint8, parameters string) {
		name, answer := routes[int(route)%len(routes)], httptest.NewRecorder()
		request := httptest.NewRequest(http.MethodGet, "/api/"+name, nil)
		if name == "query" || name == "guess" {
			request = httptest.NewRequest(http.MethodPost, "/api/"+name, bytes.NewReader([]byte(odeToJoy)))
		}
		request.URL.RawQuery = parameters
		mux.ServeHTTP(withDeadlines{answer}, request)
		require.Less(t, answer.Code, http.StatusInternalServerError, answer.Body.String())
	})
}

type withDeadlines struct{ http.ResponseWriter }

func (withDeadlines) SetReadDeadline(time.Time) error { return nil }

// FuzzUpload wants an upload to be kept whole or to leave nothing, whatever the form and the list on disk hold.
func FuzzUpload(f *testing.F) {
	const form = "--b\r\nContent-Disposition: form-data; name=f; filename=\"x/a.mid\"\r\n\r\n" +
		"MThd\x00\x00\x00\x06\x00\x00\x00\x01\x00\x60MTrk\x00\x00\x00\x0c\x00\x90\x3c\x40\x60\x80\x3c\x00\x00\xff\x2f\x00\r\n--b--\r\n"
	f.Add("reels", "multipart/form-data; boundary=b", form, `{}`)
	f.Add("a.tgz", "", form[:40], `{"last_id":3,"additions":[{"id":2,"format":"tar","scores":1}]}`)
	f.Add("../a", "multipart/form-data", form, `{"additions":[{"format":"/../x"}]}`)
	f.Fuzz(func(t *testing.T, name, contentType, body, list string) {
		store := &added.Store{Folder: t.TempDir(), Limits: added.DefaultLimits}
		require.NoError(t, os.WriteFile(filepath.Join(store.Folder, "added.json"), []byte(list), 0o600))
		outcome, err := store.Add(t.Context(), uploadOf(name, contentType, bytes.NewBufferString(body)), nil)
		if err != nil {
			require.Empty(t, archivesIn(t, store))
			return
		}
		require.Positive(t, outcome.Scores)
		require.Len(t, archivesIn(t, store), 1)
	})
}

func FuzzParsePublicURL(f *testing.F) {
	for _, seed := range []string{"https://Example.com:443/tunes", "http://[::1]:80", "ftp://x", "https://a@b"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, address string) {
		if public, err := ParsePublicURL(address); err == nil {
			require.Contains(t, []string{"http", "https"}, public.Scheme)
			require.True(t, access{public: public}.isPublicHost(public.Host))
			require.Regexp(t, "/$", public.Path)
		}
	})
}
