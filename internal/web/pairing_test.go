package web

import (
	"crypto/tls"
	"net/http"
	"net/http/cookiejar"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/internal/web/phone"
)

// pairingSite has added music, and offers phones only loopback.
func pairingSite(t *testing.T) *site {
	s := newSite(t, demo(t), defaultLimits(), Options{
		Logger: silentLog, Added: newStore(t), Pairing: &phone.Pairing{Address: "127.0.0.1:0"},
	})
	s.addFile("odd.mid", midiOf(t, "Odd Reel", newTune))
	return s
}

func (s *site) pair(method string) (invitation, address string) {
	invitation = string(decoded[pairingJSON](s.t, s.do(method, "/api/phone", nil, http.Header{})).Invitation)
	address, _, _ = strings.Cut(invitation, "/?")
	return invitation, address
}

// newPhone keeps cookies, and accepts any certificate that names its address and is no authority.
func (s *site) newPhone() func(method, url, body string) (response, error) {
	accepting := &tls.Config{InsecureSkipVerify: true, VerifyConnection: func(state tls.ConnectionState) error {
		assert.False(s.t, state.PeerCertificates[0].IsCA)
		return state.PeerCertificates[0].VerifyHostname("127.0.0.1")
	}}
	jar, _ := cookiejar.New(nil)
	client := &http.Client{Jar: jar, Transport: &http.Transport{TLSClientConfig: accepting}}
	return func(method, url, body string) (response, error) {
		return fetch(s.t.Context(), client, method, url, strings.NewReader(body), http.Header{})
	}
}

func TestOnlyAPairedPhoneIsAnsweredAndItChangesNothing(t *testing.T) {
	s := pairingSite(t)
	off, _ := s.pair(http.MethodGet)
	require.Empty(t, off, "it is off until it is asked for")
	requireRefusal(t, s.get("/api/phone/code"), http.StatusNotFound, "not-found")
	invitation, address := s.pair(http.MethodPost)
	require.Regexp(t, `^https://127\.0\.0\.1:\d+/\?pair=\w{26}$`, invitation)
	assert.Equal(t, "image/png", s.get("/api/phone/code").header.Get("Content-Type"))
	send := s.newPhone()
	ask := func(method, path, body string) response {
		got, err := send(method, address+path, body)
		require.NoError(t, err)
		return got
	}

	for _, path := range []string{"/", "/?pair=", "/?pair=WRONG", "/js/main.js", "/icon.svg", "/api/info", "/api/phone", "/api/query", "/nothing"} {
		got := ask(http.MethodGet, path, "")
		assert.Equal(t, http.StatusForbidden, got.status, path)
		assert.Contains(t, string(got.body), "not paired", path)
	}
	assert.Contains(t, string(ask(http.MethodGet, strings.TrimPrefix(invitation, address), "").body), "<title>melodyfind")
	assert.Equal(t, "Odd Reel", decoded[queryJSON](t, ask(http.MethodPost, "/api/query", newTune)).Matches[0].Title)
	assert.Nil(t, decoded[additionsJSON](t, ask(http.MethodGet, "/api/additions", "")).Limits)
	assert.Equal(t, pairingJSON{}, decoded[pairingJSON](t, ask(http.MethodGet, "/api/phone", "")))
	requireRefusal(t, ask(http.MethodGet, "/api/phone/code", ""), http.StatusNotFound, "not-found")
	for _, method := range []string{http.MethodPost, http.MethodDelete} {
		requireRefusal(t, ask(method, "/api/additions?id=1&name=a.mid", ""), http.StatusForbidden, "read-only")
		requireRefusal(t, ask(method, "/api/phone", ""), http.StatusForbidden, "read-only")
	}

	s.pair(http.MethodDelete)
	_, err := send(http.MethodGet, address+"/api/info", "")
	require.Error(t, err, "nothing listens any more")
	again, newAddress := s.pair(http.MethodPost)
	oldSecret := strings.TrimPrefix(invitation, address)
	address = newAddress
	assert.NotContains(t, again, oldSecret)
	assert.Equal(t, http.StatusForbidden, ask(http.MethodGet, oldSecret, "").status)
	requireRefusal(t, ask(http.MethodGet, "/api/info", ""), http.StatusForbidden, "unpaired") // though it has the old cookie
}

func TestOnlyThisComputersOwnPageMayPair(t *testing.T) {
	s := pairingSite(t)
	s.pair(http.MethodPost)
	relayed := http.Header{"X-Forwarded-For": {"192.0.2.1"}}
	assert.Equal(t, pairingJSON{}, decoded[pairingJSON](t, s.do(http.MethodGet, "/api/phone", nil, relayed)))
	requireRefusal(t, s.do(http.MethodDelete, "/api/phone", nil, relayed), http.StatusForbidden, "read-only")
	requireRefusal(t, s.do(http.MethodGet, "/api/phone/code", nil, http.Header{"Sec-Fetch-Site": {"cross-site"}}), http.StatusForbidden, "foreign")

	offLoopback, err := newServer(demo(t), false, Options{Logger: silentLog, Pairing: s.pairing}, defaultLimits())
	require.NoError(t, err)
	defer offLoopback.close()
	assert.Nil(t, offLoopback.pairing)

	s.pair(http.MethodDelete)
	s.pairing.Address = "nowhere"
	assert.Contains(t, requireRefusal(t, s.do(http.MethodPost, "/api/phone", nil, http.Header{}), http.StatusServiceUnavailable, "no-network"), "nowhere")
}
