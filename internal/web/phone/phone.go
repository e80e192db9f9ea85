// Package phone lets phones on the local network use the page. Browsers give the microphone only to a page that
// comes over HTTPS, so it has a certificate of its own, and it answers only those who have
// scanned a secret.
package phone

import (
	"cmp"
	"context"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/subtle"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"regexp"
	"slices"
	"sync"
	"time"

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

func (i Invitation) Code() *qrcode.QRCode {
	code, _ := qrcode.New(string(i), qrcode.Low) // It fails only on an empty text, or one of thousands of characters.
	return code
}

const lifetimeDays = 390 // browsers refuse more than 398

// newCertificate is no authority, so trusting it trusts nothing else. Its key never leaves memory.
func newCertificate(ip net.IP) (tls.Certificate, error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return tls.Certificate{}, err
	}
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: "melodyfind"}, IPAddresses: []net.IP{ip},
		NotBefore: time.Now().AddDate(0, 0, -1), NotAfter: time.Now().AddDate(0, 0, lifetimeDays), // the phone's clock may be behind
		KeyUsage: x509.KeyUsageDigitalSignature, ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth}, BasicConstraintsValid: true,
	}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	return tls.Certificate{Certificate: [][]byte{certificate}, PrivateKey: key}, err
}

// A phone remembers its permission for the microphone by port, so the usual one is fixed.
const usualPort = "7441"

var errNoNetwork = errors.New("this computer is on no private network; join the phone's Wi-Fi, or name an address of this computer with --phone-addr")

// listen takes one address only, so that nothing is offered to the computer's other networks.
func listen(address string) (net.Listener, error) {
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		host, port = address, ""
	}
	if host == "" {
		if host, err = likeliestHost(adapters()); err != nil {
			return nil, err
		}
	}
	if ip, err := netip.ParseAddr(host); err != nil || ip.IsUnspecified() || ip.Zone() != "" {
		return nil, fmt.Errorf("%q is not one IP address of this computer, such as 192.168.1.20", host)
	}
	listener, err := net.Listen("tcp", net.JoinHostPort(host, cmp.Or(port, usualPort)))
	if err != nil && port == "" {
		return net.Listen("tcp", net.JoinHostPort(host, "0"))
	}
	return listener, err
}

type adapter struct {
	name  string
	flags net.Flags
	ip    netip.Addr
}

func adapters() (all []adapter) {
	interfaces, _ := net.Interfaces() // without any, errNoNetwork says what to do
	for _, each := range interfaces {
		addresses, _ := each.Addrs()
		for _, address := range addresses {
			if prefix, err := netip.ParsePrefix(address.String()); err == nil {
				all = append(all, adapter{each.Name, each.Flags, prefix.Addr()})
			}
		}
	}
	return all
}

// virtual names the adapters of containers, virtual machines and VPNs, which no phone is on.
var virtual = regexp.MustCompile(`(?i)^(docker|br-|bridge|veth|vir|vm|vbox|lx[cd]|cni|podman|u?tun|tap|wg|zt)`)

// likeliestHost takes the first private IPv4 address, and a virtual one only if there is no other.
func likeliestHost(all []adapter) (string, error) {
	all = slices.DeleteFunc(all, func(a adapter) bool {
		return !a.ip.Is4() || !a.ip.IsPrivate() || a.flags&net.FlagRunning == 0 || a.flags&net.FlagPointToPoint != 0
	})
	if len(all) == 0 {
		return "", errNoNetwork
	}
	return all[max(0, slices.IndexFunc(all, func(a adapter) bool { return !virtual.MatchString(a.name) }))].ip.String(), nil
}
