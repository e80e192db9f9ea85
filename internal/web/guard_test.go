package web

import (
	"io/fs"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestForeignHostsAndOriginsAreRefused(t *testing.T) {
	s := demoSite(t, defaultLimits())
	for _, header := range []http.Header{
		{}, {"Origin": {s.url}}, {"Sec-Fetch-Site": {"same-origin"}}, {"Host": {"LocalHost"}}, {"Host": {"[::1]:80"}},
		{"Host": {"localhost:9"}, "Origin": {"http://localhost:9"}},
	} {
		assert.Equal(t, http.StatusOK, s.do(http.MethodPost, "/api/query", strings.NewReader(odeToJoy), header).status, header)
	}
	for _, header := range []http.Header{
		{"Host": {"tunes.example"}}, {"Host": {"localhost.example"}}, {"Host": {"127.0.0.1.example:80"}},
		{"Host": {"tunes.example"}, "Origin": {"http://tunes.example"}},
		{"Origin": {"http://tunes.example"}}, {"Origin": {"null"}}, {"Origin": {"http://127.0.0.1:9"}},
		{"Sec-Fetch-Site": {"cross-site"}}, {"Sec-Fetch-Site": {"same-site"}},
	} {
		requireRefusal(t, s.do(http.MethodPost, "/api/query", strings.NewReader(odeToJoy), header), http.StatusForbidden, "foreign")
		requireRefusal(t, s.do(http.MethodGet, "/api/info", nil, header), http.StatusForbidden, "foreign")
	}
	linkFromElsewhere := s.do(http.MethodGet, "/", nil, http.Header{"Sec-Fetch-Site": {"cross-site"}})
	assert.Equal(t, http.StatusOK, linkFromElsewhere.status)
}

func TestOffLoopbackAnyHostButOnlyItsOwnOriginIsTaken(t *testing.T) {
	handler := guard(demoSite(t, defaultLimits()).mux, false)
	for origin, want := range map[string]int{"https://tunes.example": http.StatusOK, "https://other.example": http.StatusForbidden} {
		request, recorder := httptest.NewRequest(http.MethodGet, "http://tunes.example/api/info", nil), httptest.NewRecorder()
		request.Header.Set("Origin", origin)
		handler.ServeHTTP(recorder, request)
		assert.Equal(t, want, recorder.Code, origin)
	}
}

func TestEveryFileOfThePageHasItsTypeAndThePolicy(t *testing.T) {
	s := demoSite(t, defaultLimits())
	assert.Contains(t, string(s.get("/").body), "<title>melodyfind</title>")
	require.NoError(t, fs.WalkDir(static, "static", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			file := s.get(strings.TrimPrefix(path, "static"))
			assert.Equal(t, http.StatusOK, file.status, path)
			assert.Regexp(t, "^(text|image)/", file.header.Get("Content-Type"), path)
			assert.Contains(t, file.header.Get("Content-Security-Policy"), "default-src 'none'", path)
		}
		return err
	}))
}
