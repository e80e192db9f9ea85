// Package phone lets phones on the local network use the page. Browsers give the microphone only to a page that
// comes over HTTPS, so it has a certificate of its own (certificate.go), and it answers only those who have
// scanned a secret.
package phone

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"crypto/tls"
	"net"
	"net/http"
	"sync"

	"github.com/skip2/go-qrcode"
)

const (
	secretParameter = "pair"
	// With this prefix a browser sends the cookie only over HTTPS, and lets no other host set it.
	cookieName    = "__Host-melodyfind"
	cookieSeconds = 30 * 24 * 60 * 60 // a phone stays paired when its browser restarts
)

// Pairing is off until it is started. Every start has a new secret.
type Pairing struct {
	Address string // HOST:PORT to listen on; either may be left out, and is then chosen

	mu         sync.Mutex
	server     *http.Server // nil while it is off
	listener   net.Listener
	invitation Invitation
}

// Invitation is the address that pairs whoever opens it.
type Invitation string

// Start runs a server for paired phones, unless one is running. Other requests go to stranger.
func (p *Pairing) Start(server *http.Server, stranger http.Handler) (Invitation, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.server != nil {
		return p.invitation, nil
	}
	listener, err := listen(p.Address)
	if err != nil {
		return "", err
	}
	certificate, err := newCertificate(listener.Addr().(*net.TCPAddr).IP)
	if err != nil {
		listener.Close()
		return "", err
	}
	secret := rand.Text()
	server.Handler = admit(secret, server.Handler, stranger)
	p.server, p.invitation = server, Invitation("https://"+listener.Addr().String()+"/?"+secretParameter+"="+secret)
	p.listener = tls.NewListener(listener, &tls.Config{Certificates: []tls.Certificate{certificate}})
	go server.Serve(p.listener) // until Stop
	return p.invitation, nil
}

// Stop drops every phone at once, and frees the port.
func (p *Pairing) Stop() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.server != nil {
		p.server.Close()
		p.listener.Close() // Serve may not have taken it over yet
	}
	p.server, p.invitation = nil, ""
}

// Invitation is empty while pairing is off.
func (p *Pairing) Invitation() Invitation {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.invitation
}

type pairedKey struct{}

// Sent reports whether a request came from a paired phone.
func Sent(r *http.Request) bool { return r.Context().Value(pairedKey{}) != nil }

// admit moves the secret from the address to a cookie, so that it is not in any link that is shared.
func admit(secret string, next, stranger http.Handler) http.Handler {
	isSecret := func(given string) bool { return subtle.ConstantTimeCompare([]byte(given), []byte(secret)) == 1 }
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/" && isSecret(r.URL.Query().Get(secretParameter)) {
			http.SetCookie(w, &http.Cookie{
				Name: cookieName, Value: secret, Path: "/", MaxAge: cookieSeconds, Secure: true, HttpOnly: true, SameSite: http.SameSiteLaxMode,
			})
			http.Redirect(w, r, "/", http.StatusSeeOther)
		} else if cookie, err := r.Cookie(cookieName); err == nil && isSecret(cookie.Value) {
			next.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), pairedKey{}, true)))
		} else {
			stranger.ServeHTTP(w, r)
		}
	})
}

// Code returns the invitation as a QR code.
func (i Invitation) Code() *qrcode.QRCode {
	code, _ := qrcode.New(string(i), qrcode.Low) // It fails only on an empty text, or one of thousands of characters.
	return code
}
