package web

import (
	"context"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"melodyfind/internal/web/phone"
)

// contentPolicy lets the page load only its own files, and makes the browser refuse any string as markup.
const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"font-src 'self'; media-src blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"

var (
	errUnpaired  = &refusal{http.StatusForbidden, "unpaired", "this device is not paired; scan the code that melodyfind shows on the computer"}
	errNoPairing = &refusal{http.StatusForbidden, "read-only", "pairing needs a request from this computer, to a page on loopback with no proxy or --public-url"}
	errPrivate   = &refusal{http.StatusForbidden, "private", "the original files are served only to the computer that holds them"}
	errReadOnly  = &refusal{http.StatusForbidden, "read-only", "music can be changed only on the computer that runs the server, on loopback, with no proxy and no --read-only"}
)

func IsLoopback(address net.Addr) bool { return isLoopbackHost(address.String()) }

// access says under which names the server may be asked.
type access struct {
	onLoopback bool
	public     *url.URL // the address of a proxy in front of it, or nil
}

// ParsePublicURL reads the address at which people reach a proxy, and writes its host as a browser does.
func ParsePublicURL(address string) (*url.URL, error) {
	public, err := url.Parse(address)
	if err != nil || public.Scheme != "https" && public.Scheme != "http" || public.Hostname() == "" || public.User != nil {
		return nil, fmt.Errorf("%q is not an address such as https://tunes.example.org", address)
	}
	usualPort := map[string]string{"http": ":80", "https": ":443"}[public.Scheme]
	public.Host = strings.TrimSuffix(strings.ToLower(public.Host), usualPort)
	public.Path = strings.TrimSuffix(public.Path, "/") + "/" // the page's links are relative
	return public, nil
}

// guard keeps other web sites out. On loopback it checks the Host too, since a site can point its own name at 127.0.0.1.
func guard(next http.Handler, a access) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", contentPolicy)
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Cross-Origin-Resource-Policy", "same-origin")
		header.Set("Cache-Control", "no-store")
		switch {
		case a.onLoopback && !isLoopbackHost(r.Host) && !a.isPublicHost(r.Host):
			refuse(w, &refusal{http.StatusForbidden, "foreign", "this server does not answer to that name; behind a proxy, start it with --public-url"})
		case a.isFromElsewhere(r):
			refuse(w, &refusal{http.StatusForbidden, "foreign", "pages from other sites may not use this server; behind a proxy, start it with --public-url"})
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// isLoopbackHost takes any port, which a tunnel may have changed.
func isLoopbackHost(hostAndPort string) bool {
	host := (&url.URL{Host: hostAndPort}).Hostname()
	address, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && address.IsLoopback()
}

// isPublicHost takes any port, as proxies add and drop it.
func (a access) isPublicHost(hostAndPort string) bool {
	return a.public != nil && strings.EqualFold((&url.URL{Host: hostAndPort}).Hostname(), a.public.Hostname())
}

// isRelayed spots a proxy that the server was not told of.
func isRelayed(r *http.Request) bool {
	return slices.ContainsFunc([]string{"Forwarded", "Via", "X-Forwarded-For", "X-Real-Ip"}, func(name string) bool { return r.Header.Get(name) != "" })
}

// maySee says whether a request gets the added music.
func (s *server) maySee(r *http.Request) bool { return s.added != nil && !isRelayed(r) }

func (s *server) mayAdd(r *http.Request) bool { return s.maySee(r) && !phone.Sent(r) }

// mayPair is for this computer alone: the invitation holds the secret.
func (s *server) mayPair(r *http.Request) bool {
	return s.pairing != nil && !isRelayed(r) && !phone.Sent(r)
}

// mayGetFiles keeps the original files from the public, who may see only what the index holds.
func (s *server) mayGetFiles(r *http.Request) bool {
	return s.access.onLoopback && s.access.public == nil && !isRelayed(r)
}

// only refuses a request that may not, before its body is read.
func only(may func(*http.Request) bool, why *refusal, next http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if !may(r) {
			refuse(w, why)
			return
		}
		next(w, r)
	}
}

// isFromElsewhere differs from http.CrossOriginProtection in covering GET, which here costs work too.
func (a access) isFromElsewhere(r *http.Request) bool {
	if origin := r.Header.Get("Origin"); origin != "" {
		if a.public != nil && origin == a.public.Scheme+"://"+a.public.Host {
			return false // whatever the proxy made of the Host
		}
		parsed, err := url.Parse(origin)
		return err != nil || !strings.EqualFold(parsed.Host, r.Host)
	}
	// An image or a script is fetched with no Origin. A link to the page itself is welcome.
	site := r.Header.Get("Sec-Fetch-Site")
	return (site == "cross-site" || site == "same-site") && r.URL.Path != "/"
}

type pairingJSON struct {
	Possible   bool             `json:"possible"`
	Invitation phone.Invitation `json:"url,omitempty"` // absent while pairing is off
}

func (s *server) startPairing() (phone.Invitation, error) {
	if s.pairing == nil {
		return "", errNoPairing
	}
	server := s.httpServer(access{})
	server.ErrorLog = log.New(io.Discard, "", 0) // every browser breaks off its handshakes until its user accepts the certificate
	return s.pairing.Start(server, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Connection", "close") // rather than wait for a stranger's body
		if r.URL.Path == "/" {
			http.Error(w, "This device is not paired. Scan the code that melodyfind shows on the computer.", errUnpaired.Status)
		} else {
			refuse(w, errUnpaired)
		}
	}))
}

// answerPairing starts it on POST and revokes it on DELETE, and says how it stands.
func (s *server) answerPairing(_ context.Context, r *request) (reply, error) {
	switch {
	case !s.mayPair(r.from):
		return jsonReply(pairingJSON{}, nil)
	case r.from.Method == http.MethodPost:
		if _, err := s.startPairing(); err != nil {
			return reply{}, &refusal{http.StatusServiceUnavailable, "no-network", err.Error()}
		}
	case r.from.Method == http.MethodDelete:
		s.pairing.Stop()
	}
	return jsonReply(pairingJSON{true, s.pairing.Invitation()}, nil)
}

func (s *server) drawInvitation(context.Context, *request) (reply, error) {
	const pixelsAModule = 8
	invitation := s.pairing.Invitation()
	if invitation == "" {
		return reply{}, errNoPage
	}
	picture, err := invitation.Code().PNG(-pixelsAModule)
	return reply{contentType: "image/png", body: picture}, err
}
