package web

import (
	"io/fs"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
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
	handler := guard(demoSite(t, defaultLimits()).mux, access{})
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
			assert.Regexp(t, "^(text|image|font)/", file.header.Get("Content-Type"), path)
			assert.Contains(t, file.header.Get("Content-Security-Policy"), "default-src 'none'", path)
		}
		return err
	}))
}

func TestAProxyIsLetInOnlyWhenItIsNamed(t *testing.T) {
	for _, keepsHost := range []bool{true, false} {
		var behind *site
		proxy := httptest.NewTLSServer(http.StripPrefix("/tunes", &httputil.ReverseProxy{Rewrite: func(r *httputil.ProxyRequest) {
			r.Out.URL.Scheme, r.Out.URL.Host = "http", strings.TrimPrefix(behind.url, "http://")
			if r.SetXForwarded(); !keepsHost {
				r.Out.Host = ""
			}
		}}))
		defer proxy.Close()
		// The certificate of httptest is also good for this name, which is only ever a header.
		ask := func(method, path, origin string) response {
			got, err := fetch(t.Context(), proxy.Client(), method, proxy.URL+"/tunes"+path, strings.NewReader(odeToJoy),
				http.Header{"Host": {"example.com"}, "Origin": {origin}})
			require.NoError(t, err)
			return got
		}

		behind = demoSite(t, defaultLimits())
		assert.Contains(t, requireRefusal(t, ask(http.MethodPost, "/api/query", "https://example.com"), http.StatusForbidden, "foreign"), "--public-url")

		public, err := ParsePublicURL("https://Example.com:443/tunes")
		require.NoError(t, err)
		behind = newSite(t, demo(t), defaultLimits(), Options{Logger: silentLog, Public: public, Added: newStore(t)})
		assert.Equal(t, "Ode to Joy", decoded[queryJSON](t, ask(http.MethodPost, "/api/query", "https://example.com")).Matches[0].Title)
		assert.Equal(t, http.StatusOK, behind.get("/").status, "it still answers on loopback")
		requireRefusal(t, ask(http.MethodPost, "/api/query", "https://other.example"), http.StatusForbidden, "foreign")
		requireRefusal(t, behind.do(http.MethodGet, "/", nil, http.Header{"Host": {"other.example"}}), http.StatusForbidden, "foreign")
		requireRefusal(t, ask(http.MethodPost, "/api/additions?name=a.mid", "https://example.com"), http.StatusForbidden, "read-only")
	}
}
